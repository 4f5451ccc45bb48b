package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.sun.net.httpserver.HttpServer;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;

/** As much of an OpenID Connect provider as a server that checks its tokens sees. */
final class OidcProvider implements AutoCloseable {
    private final HttpServer http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final RSAKey key = newKey();

    OidcProvider() throws IOException, JOSEException {
        publish(
                "/.well-known/openid-configuration",
                Json.object()
                        .put("issuer", issuer())
                        .put("jwks_uri", issuer() + "/keys")
                        .toString());
        publish("/keys", new JWKSet(key.toPublicJWK()).toString());
        http.start();
    }

    static RSAKey newKey() throws JOSEException {
        return new RSAKeyGenerator(2048).keyID("current").generate();
    }

    String issuer() {
        return "http://127.0.0.1:" + http.getAddress().getPort();
    }

    JWTClaimsSet.Builder claims(String scope) {
        return new JWTClaimsSet.Builder()
                .issuer(issuer())
                .audience("sapwood")
                .claim("scope", scope)
                .expirationTime(Date.from(Instant.now().plus(Duration.ofHours(1))));
    }

    String sign(JWTClaimsSet.Builder claims) throws JOSEException {
        return sign(claims, key);
    }

    static String sign(JWTClaimsSet.Builder claims, RSAKey key) throws JOSEException {
        SignedJWT token = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.RS256).keyID(key.getKeyID()).build(), claims.build());
        token.sign(new RSASSASigner(key));
        return token.serialize();
    }

    private void publish(String path, String json) {
        http.createContext(path, exchange -> {
            exchange.sendResponseHeaders(200, 0);
            try (OutputStream out = exchange.getResponseBody()) {
                out.write(json.getBytes(UTF_8));
            }
        });
    }

    @Override
    public void close() {
        http.stop(0);
    }

    /** The address of a token endpoint that gives every client a token with these claims. */
    String endpoint(String name, JWTClaimsSet.Builder claims) throws JOSEException {
        publish("/" + name, Json.object().put("access_token", sign(claims)).toString());
        return issuer() + "/" + name;
    }
}
