package io.sapwood.edge.access;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Decides whom a request is from, by the {@code sapwood.access} settings. Safe for any thread. */
public final class AccessControl {
    private static final String BEARER = "Bearer ";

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

    /** The caller's rights, or the refusal. Never blocks, and mostly is complete at once. */
    public Future<Rights> authenticate(HttpServerRequest request, Vertx vertx) {
        try {
            if (!asksForTokens()) {
                sameSite.check(request);
                return Future.succeededFuture(Rights.ALL);
            }
            String token = token(request);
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

    private static String token(HttpServerRequest request) {
        String header = request.getHeader(HttpHeaders.AUTHORIZATION);
        if (header == null || !header.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            throw ErrorCode.UNAUTHENTICATED.error(
                    "This server needs a token. Send \"Authorization: Bearer TOKEN\", or use --token.");
        }
        return header.substring(BEARER.length()).strip();
    }
}
