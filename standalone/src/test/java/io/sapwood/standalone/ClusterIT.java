package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jwt.PlainJWT;
import io.sapwood.edge.call.Operation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The contract of the services as separate processes. Each of two replicas holds half of the partitions, and one speaks TLS. Their logs stay under {@code target}. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ClusterIT extends Contract {
    private OidcProvider provider;
    private SplitCluster cluster;

    @BeforeAll
    void start() throws Exception {
        provider = new OidcProvider();
        cluster = new SplitCluster(
                Files.createTempDirectory(Path.of("target"), "cluster"),
                1,
                Map.of("sapwood.access.oidc.issuer", provider.issuer()));
        Stream.of(false, true)
                .forEach(tls -> cluster.replica(cluster.network.services(), tls, Map.of("sapwood.query.copies", "1")));
        cluster.awaitReady();
        Server.await(
                () -> "two partitions on each replica",
                () -> cluster.replicas.stream()
                        .allMatch(replica ->
                                replica.api().fetch("/q/metrics").text().contains("\nsapwood_partitions_held 2.0")));
    }

    @AfterAll
    void stop() {
        cluster.close();
        provider.close();
    }

    @Override
    Api api() {
        return cluster.replicas.get(0).api();
    }

    @ParameterizedTest
    @EnumSource
    void ingestTakesWritesItselfAndAnotherReplicaWaitsForTheirToken(Protocol protocol) {
        Api ingest = cluster.ingests.get(1).api();
        String fields = "{`collection`: `direct`, `name`: `" + protocol + "`}";
        byte[] xml = "<r/>".getBytes(UTF_8);
        String token = protocol.call(ingest, Operation.PUT_DOCUMENT, fields, xml)
                .get("token")
                .asText();
        assertThat(api().get("/direct/documents/" + protocol + "?after=" + token)
                        .text())
                .isEqualTo("<r/>");
        assertThatThrownBy(() -> protocol.call(ingest.as(Secrets.READER), Operation.PUT_DOCUMENT, fields, xml))
                .hasMessage("403 forbidden");
        assertThatThrownBy(() -> protocol.call(ingest.as(null), Operation.PUT_DOCUMENT, fields, xml))
                .hasMessage("401 unauthenticated");
        assertThat(cluster.labelers.get(0).api().as(null).fetch("/q/metrics").status())
                .isEqualTo(401);
    }

    @Test
    void aQueryWritesShardsThatDifferentLabelersHold() {
        api().send("PUT", "/spread", "{\"shards\": " + cluster.kafka().partitions() + "}")
                .ok();
        SpreadUpdates.check(api(), "spread");
    }

    @Test
    void onlyTheProvidersLiveTokensForThisAudienceCount() throws JOSEException {
        String scope = "openid sapwood:write:oidc-* sapwood:read:books write:books";
        Api user = api().as(provider.sign(provider.claims(scope)));
        user.store("oidc-1", "d", "<r/>");
        assertThat(user.send("PUT", "/books/documents/d", "<r/>").problem()).isEqualTo("403 forbidden");
        for (String token : List.of(
                provider.sign(provider.claims(scope).audience("another")),
                provider.sign(provider.claims(scope).issuer("http://127.0.0.1/another")),
                provider.sign(provider.claims(scope)
                        .expirationTime(Date.from(Instant.now().minusSeconds(600)))),
                provider.sign(provider.claims(scope).expirationTime(null)),
                OidcProvider.sign(provider.claims(scope), OidcProvider.newKey()),
                new PlainJWT(provider.claims(scope).build()).serialize())) {
            assertThat(api().as(token).get("/oidc-1").problem()).isEqualTo("401 unauthenticated");
        }
    }

    @Test
    void aLimitedReplicaCopiesOnlyItsCollections() {
        api().store("copied", "d", "<r>here</r>");
        api().store("left", "d", "<r>elsewhere</r>");
        SplitCluster.Service limited =
                cluster.replica(cluster.network.services(), false, Map.of("sapwood.query.collections", "copied,later"));
        limited.awaitReady();
        limited.api().store("later", "d", "<r/>");
        limited.api().store("left", "d", "<r/>");
        assertThat(limited.api().query("copied", "string(/)")).isEqualTo("here");
        assertThat(limited.api().get("/left").problem()).isEqualTo("421 collection-not-served");
        assertThat(limited.api().get("").json().findValuesAsText("name")).containsExactly("copied", "later");
        limited.program().stop();
        assertThat(limited.program().output()).doesNotContain("ERROR");
    }

    @Test
    @Order(Order.DEFAULT + 1)
    void withoutKafkaReadsGoOnAndWritesAreToldWhatIsKnown() {
        api().store("outage", "d", "<r>1</r>");
        cluster.brokers.forEach(Program::kill);
        String update = "{`op`: `set`, `target`: `/r`, `value`: `2`}";
        assertThat(api().update("outage", "d", update).problem()).isIn("504 outcome-unknown", "503 unavailable");
        assertThat(api().update("outage", "d", update).problem()).isEqualTo("503 unavailable");
        assertThat(api().send("PUT", "/new/documents/d", "<r/>").problem()).isEqualTo("503 unavailable");
        assertThat(api().send("DELETE", "/outage", "").problem()).isEqualTo("503 unavailable");
        assertThat(api().query("outage", "string(/)")).isEqualTo("1");
        assertThat(api().fetch("/q/health/ready").status()).isEqualTo(200);
    }
}
