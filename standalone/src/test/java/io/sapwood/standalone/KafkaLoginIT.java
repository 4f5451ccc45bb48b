package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.model.log.Cluster;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A packaged service logs in to Kafka with a token that it fetches, and that the broker checks against the provider's keys. */
class KafkaLoginIT {
    private static final String OAUTH = "org.apache.kafka.common.security.oauthbearer.";
    private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";

    @Test
    void oauthBearerTakesTheProvidersTokenForThisAudience(@TempDir Path folder) throws Exception {
        int port = Server.freePort();
        int controller = Server.freePort();
        try (OidcProvider provider = new OidcProvider()) {
            String keys = provider.issuer() + "/keys";
            String token = provider.endpoint(
                    "token", provider.claims("kafka").subject("sapwood").issueTime(new Date()));
            String foreign = provider.endpoint(
                    "foreign",
                    provider.claims("kafka")
                            .subject("sapwood")
                            .issueTime(new Date())
                            .audience("another"));
            String allowed = String.join(",", keys, token, foreign);
            System.setProperty(ALLOWED_URLS, allowed);
            Map<String, String> settings = Map.of(
                    "listeners",
                    "CLIENT://127.0.0.1:%d,PLAINTEXT://127.0.0.1:%d,CONTROLLER://127.0.0.1:%d"
                            .formatted(port, Server.freePort(), controller),
                    "listener.security.protocol.map",
                    "CLIENT:SASL_PLAINTEXT,PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT",
                    "listener.name.client.sasl.enabled.mechanisms",
                    "OAUTHBEARER",
                    "listener.name.client.oauthbearer.sasl.jaas.config",
                    OAUTH + "OAuthBearerLoginModule required;",
                    "listener.name.client.oauthbearer.sasl.server.callback.handler.class",
                    OAUTH + "OAuthBearerValidatorCallbackHandler",
                    "sasl.oauthbearer.jwks.endpoint.url",
                    keys,
                    "sasl.oauthbearer.expected.issuer",
                    provider.issuer(),
                    "sasl.oauthbearer.expected.audience",
                    "sapwood");
            Api api = new Api(Server.freePort(), null);
            Program admitted = ingest(folder.resolve("admitted"), api, login(port, token), allowed);
            try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("log"), port, controller, settings)) {
                admitted.start();
                admitted.await(() -> api.passes("ready"));
                assertThat(api.send("PUT", "/c", "").status()).isEqualTo(201);
                admitted.kill();

                assertThatThrownBy(() -> new Cluster(
                                name -> Optional.ofNullable(login(port, foreign).get(name))))
                        .isInstanceOf(SaslAuthenticationException.class);
            } finally {
                admitted.kill();
                System.clearProperty(ALLOWED_URLS);
            }
        }
    }

    private static Map<String, String> login(int port, String endpoint) {
        return Map.of(
                "sapwood.kafka.bootstrap-servers",
                "127.0.0.1:" + port,
                "sapwood.kafka.security.protocol",
                "SASL_PLAINTEXT",
                "sapwood.kafka.sasl.mechanism",
                "OAUTHBEARER",
                "sapwood.kafka.sasl.login.callback.handler.class",
                OAUTH + "OAuthBearerLoginCallbackHandler",
                "sapwood.kafka.sasl.oauthbearer.token.endpoint.url",
                endpoint,
                "sapwood.kafka.sasl.jaas.config",
                OAUTH + "OAuthBearerLoginModule required clientId=\"sapwood\" clientSecret=\"secret\";");
    }

    private static Program ingest(Path home, Api api, Map<String, String> login, String allowedUrls) {
        List<String> arguments =
                new ArrayList<>(List.of("-Dquarkus.http.port=" + api.port(), "-D" + ALLOWED_URLS + "=" + allowedUrls));
        login.forEach((name, value) -> arguments.add("-D" + name + "=" + value));
        arguments.addAll(List.of("-jar", SplitCluster.jar("ingest")));
        return new Program(home, arguments);
    }
}
