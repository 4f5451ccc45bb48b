package io.sapwood.edge.access;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decides whom a request is from, by the {@code sapwood.access} settings. Safe for any thread. */
public final class AccessControl {
    private static final String BEARER = "Bearer ";
    private static final Pattern BASIC =
            Pattern.compile("(?i)Basic +((?:[A-Z0-9+/]{4})*+(?:[A-Z0-9+/]{2}==|[A-Z0-9+/]{3}=)?)");

    private final Optional<TokenFile> file;
    private final Optional<OidcTokens> oidc;
    private final SameSite sameSite;

    /**
     * Throws {@link IllegalArgumentException} with a message for the operator if the settings are of no use, or would leave
     * the data open to a network without saying so.
     *
     * @param host the address that the service is to listen on
     */
    public AccessControl(Function<String, Optional<String>> settings, String host) {
        file = settings.apply("sapwood.access.tokens-file").map(path -> new TokenFile(Path.of(path)));
        oidc = settings.apply("sapwood.access.oidc.issuer")
                .map(issuer -> new OidcTokens(
                        issuer,
                        settings.apply("sapwood.access.oidc.audience").orElse("sapwood"),
                        settings.apply("sapwood.access.oidc.claim").orElse("scope")));
        InetSocketAddress address = new InetSocketAddress(host, 0);
        boolean exposed = !address.isUnresolved() && !address.getAddress().isLoopbackAddress();
        boolean insecure = settings.apply("sapwood.access.insecure")
                .map(Boolean::parseBoolean)
                .orElse(false);
        if (exposed && !asksForTokens() && !insecure) {
            throw new IllegalArgumentException(
                    "Whoever reaches " + host + " could read and change all data. Set up access"
                            + " control (--tokens, sapwood.access.tokens-file or sapwood.access.oidc.issuer), or allow it"
                            + " (--insecure or sapwood.access.insecure=true).");
        }
        List<String> hosts = settings.apply("sapwood.access.hosts")
                .map(list -> List.of(list.split(",")))
                .orElse(List.of());
        sameSite = new SameSite(hosts, exposed && hosts.isEmpty());
    }

    public boolean asksForTokens() {
        return file.isPresent() || oidc.isPresent();
    }

    /**
     * The caller's rights, or the refusal. Never blocks, and mostly is complete at once.
     *
     * @param forApplication whether it is for a collection's own pages. A browser then may give the token as a password, and
     *     any site may link there.
     */
    public Future<Rights> authenticate(HttpServerRequest request, boolean forApplication, Vertx vertx) {
        try {
            if (!asksForTokens()) {
                sameSite.check(request, forApplication);
                return Future.succeededFuture(Rights.ALL);
            }
            String header = Objects.requireNonNullElse(request.getHeader(HttpHeaders.AUTHORIZATION), "");
            String token = token(forApplication ? asBearer(header) : header);
            return file.flatMap(tokens -> tokens.find(token))
                    .or(() -> oidc.flatMap(tokens -> tokens.recall(token)))
                    .map(Future::succeededFuture)
                    .or(() -> oidc.map(tokens -> vertx.executeBlocking(() -> tokens.verify(token), false)))
                    .orElseThrow(AccessControl::unknownToken);
        } catch (SapwoodException e) {
            return Future.failedFuture(e);
        }
    }

    /** Takes up changes to the tokens file. Reads the disk. */
    public void reload() {
        file.ifPresent(TokenFile::reload);
    }

    static SapwoodException unknownToken() {
        return ErrorCode.UNAUTHENTICATED.error("The token is not one that this server knows.");
    }

    /** An Authorization header that has a token as a password, as one that has it plainly. Any other stays as it is. */
    public static String asBearer(String header) {
        Matcher basic = BASIC.matcher(header);
        if (!basic.matches()) {
            return header;
        }
        String pair = new String(Base64.getMimeDecoder().decode(basic.group(1)), ISO_8859_1);
        return BEARER + pair.substring(pair.indexOf(':') + 1).replaceAll("[^!-~]", "");
    }

    private static String token(String header) {
        if (!header.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            throw ErrorCode.UNAUTHENTICATED.error(
                    "This server needs a token. Send \"Authorization: Bearer TOKEN\", or use --token.");
        }
        return header.substring(BEARER.length()).strip();
    }
}
