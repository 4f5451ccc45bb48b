package io.sapwood.edge.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.jwk.source.RateLimitReachedException;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jose.util.ResourceRetriever;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import com.nimbusds.jwt.proc.JWTProcessor;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.net.URI;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Signed access tokens of one OpenID Connect provider. A claim lists grants such as {@code sapwood:read:orders}. */
final class OidcTokens {
    private static final String GRANT_PREFIX = "sapwood:";
    private static final int MAX_REMEMBERED = 10_000;

    /** A key that the provider withdraws stops working for tokens already seen, too. */
    private static final Duration LONGEST_MEMORY = Duration.ofMinutes(1);

    private static final ResourceRetriever PROVIDER = new DefaultResourceRetriever(5_000, 5_000, 1 << 20);

    private record Verified(Rights rights, long untilMs) {}

    private final String issuer;
    private final String audience;
    private final String claim;
    private final Map<String, Verified> remembered = new ConcurrentHashMap<>();
    private @Nullable JWTProcessor<SecurityContext> processor;

    OidcTokens(String issuer, String audience, String claim) {
        this.issuer = issuer;
        this.audience = audience;
        this.claim = claim;
    }

    /** The rights of a token that was verified a moment ago. Never blocks. */
    Optional<Rights> recall(String token) {
        return Optional.ofNullable(remembered.get(TokenFile.hash(token)))
                .filter(verified -> System.currentTimeMillis() < verified.untilMs())
                .map(Verified::rights);
    }

    /** May wait for the provider. */
    Rights verify(String token) {
        JWTClaimsSet claims;
        try {
            claims = processor().process(token, null);
        } catch (RateLimitReachedException e) {
            throw ErrorCode.UNAUTHENTICATED.error("The token is signed with a key that the provider does not list.");
        } catch (IOException | KeySourceException e) {
            throw ErrorCode.UNAVAILABLE.error("The keys of the OIDC provider cannot be fetched: " + e.getMessage());
        } catch (ParseException e) {
            throw AccessControl.unknownToken();
        } catch (BadJOSEException | JOSEException e) {
            throw ErrorCode.UNAUTHENTICATED.error("The token is not accepted: " + e.getMessage());
        }
        Rights rights = Rights.of(values(claims.getClaim(claim))
                .filter(value -> value.startsWith(GRANT_PREFIX))
                .map(value -> value.substring(GRANT_PREFIX.length()))
                .filter(Rights::isGrant)
                .toList());
        if (remembered.size() >= MAX_REMEMBERED) {
            remembered.clear();
        }
        Instant until = Collections.min(
                List.of(claims.getExpirationTime().toInstant(), Instant.now().plus(LONGEST_MEMORY)));
        remembered.put(TokenFile.hash(token), new Verified(rights, until.toEpochMilli()));
        return rights;
    }

    private static Stream<String> values(@Nullable Object claim) {
        return claim instanceof List<?> list
                ? list.stream().map(String::valueOf)
                : Stream.of(String.valueOf(claim).split(" "));
    }

    /** The provider is first asked when a token comes, so a service can start while it is away. */
    private synchronized JWTProcessor<SecurityContext> processor() throws IOException {
        if (processor == null) {
            DefaultJWTProcessor<SecurityContext> made = new DefaultJWTProcessor<>();
            made.setJWSTypeVerifier(
                    new DefaultJOSEObjectTypeVerifier<>(JOSEObjectType.JWT, new JOSEObjectType("at+jwt"), null));
            made.setJWSKeySelector(new JWSVerificationKeySelector<>(
                    JWSAlgorithm.Family.SIGNATURE,
                    JWKSourceBuilder.<SecurityContext>create(keysAddress().toURL(), PROVIDER)
                            .outageTolerant(true)
                            .build()));
            made.setJWTClaimsSetVerifier(new DefaultJWTClaimsVerifier<>(
                    audience, new JWTClaimsSet.Builder().issuer(issuer).build(), Set.of("exp")));
            processor = made;
        }
        return processor;
    }

    private URI keysAddress() throws IOException {
        URI discovery = URI.create(issuer.replaceFirst("/$", "") + "/.well-known/openid-configuration");
        JsonNode description = Json.MAPPER.readTree(
                PROVIDER.retrieveResource(discovery.toURL()).getContent());
        String keys = description.path("jwks_uri").asText();
        if (!description.path("issuer").asText().equals(issuer) || !keys.matches("https?://\\S+")) {
            throw new IOException(discovery + " does not name this issuer and its keys");
        }
        return URI.create(keys);
    }
}
