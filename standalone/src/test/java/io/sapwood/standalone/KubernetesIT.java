package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The manifests in {@code k8s}, on a real API server. All logs stay under {@code target}. */
class KubernetesIT {
    private static final Path MANIFESTS = Path.of("..", "k8s").toAbsolutePath().normalize();

    /** Prometheus and the kubelet export these. */
    private static final Set<String> FOREIGN_METRICS =
            Set.of("up", "kubelet_volume_stats_available_bytes", "kubelet_volume_stats_capacity_bytes");

    private static Path folder;
    private static ControlPlane kubernetes;

    @BeforeAll
    static void start() throws IOException {
        Tools.require("KubernetesIT", "kubernetes", ControlPlane.PROGRAMS);
        folder = Files.createTempDirectory(Path.of("target"), "kubernetes").toAbsolutePath();
        kubernetes = new ControlPlane(folder.resolve("control-plane"));
        kubernetes.start();
    }

    @AfterAll
    static void stop() {
        if (kubernetes != null) {
            kubernetes.close();
        }
    }

    @Test
    void theNamespacesRefuseAPodThatIsNotRestricted() {
        ControlPlane.Outcome outcome = kubernetes.namespace("careless").attempt("run", "plain", "--image=sapwood");

        assertThat(outcome.status()).isNotZero();
        assertThat(outcome.errors()).contains("violates PodSecurity \"restricted");
    }

    @Test
    void thePodsOfBaseAreAdmittedAndOnlyWritesPassBetweenThem() {
        ControlPlane.Namespace namespace = kubernetes.namespace("base");
        namespace.run("apply", "--kustomize", MANIFESTS.resolve("base").toString());

        assertThat(namespace.awaitPods()).hasSize(6);
        assertThat(connections(namespace)).containsExactly("sapwood-query > sapwood-ingest");
    }

    /** Strimzi's own objects need its operator, and are left out. */
    @Test
    void theServicesPodsOfStrimziAreAdmitted() {
        ControlPlane.Namespace namespace = kubernetes.namespace("strimzi");
        ControlPlane.Outcome outcome = namespace.attempt(
                "apply", "--kustomize", MANIFESTS.resolve("strimzi").toString());

        assertThat(outcome.errors().lines())
                .filteredOn(line -> !line.equals("ensure CRDs are installed first"))
                .hasSize(3)
                .allMatch(line -> line.contains("kafka.strimzi.io/v1"));
        assertThat(namespace.awaitPods()).hasSize(6);
    }

    @Test
    void theShardedDeploymentServesFromItsOwnCommandsSettingsAndProbes() throws IOException {
        int kafka = Server.freePort();
        ControlPlane.Namespace namespace = kubernetes.namespace("sharded");
        namespace.run(
                "create", "secret", "generic", "sapwood-tokens", "--from-literal=tokens=" + Secrets.ADMIN + " write:*");
        namespace.run("apply", "--kustomize", overlay("sharded", kafka).toString());
        assertThat(namespace.awaitPods()).hasSize(7);
        assertThat(connections(namespace))
                .containsExactly("sapwood-query > sapwood-ingest", "sapwood-query > sapwood-query");

        try (EmbeddedBroker broker = new EmbeddedBroker(
                        folder.resolve("kafka"),
                        kafka,
                        Server.freePort(),
                        Map.of("broker.session.timeout.ms", "60000"));
                LocalKubelet kubelet = new LocalKubelet(folder.resolve("pods"), namespace)) {
            kubelet.start();

            assertEachReadsWhatEachWrote(kubelet.clientsOf("http://sapwood-query:8080"));
            assertThat(kubelet.strayFiles()).isEmpty();
            assertThat(AlertRules.metrics())
                    .as("the metrics of the alert rules")
                    .containsAll(FOREIGN_METRICS)
                    .filteredOn(metric -> !FOREIGN_METRICS.contains(metric))
                    .isNotEmpty()
                    .isSubsetOf(metricsOf(kubelet.clients()));
        }
    }

    private static void assertEachReadsWhatEachWrote(List<Api> replicas) {
        assertThat(replicas).hasSize(3);
        for (Api writer : replicas) {
            String name = "d" + replicas.indexOf(writer);
            String xml = "<r>" + name + "</r>";
            String token = writer.as(Secrets.ADMIN)
                    .store("c", name, xml)
                    .json()
                    .get("token")
                    .asText();
            String path = "/c/documents/" + name + "?after=" + token;
            for (Api reader : replicas) {
                assertThat(reader.as(Secrets.ADMIN).get(path).ok().text()).isEqualTo(xml);
                assertThat(reader.get(path).problem()).isEqualTo("401 unauthenticated");
            }
        }
    }

    /** The overlay that the manual has a user write, here for one broker. */
    private static Path overlay(String base, int kafka) throws IOException {
        Path overlay = Files.createDirectory(folder.resolve("overlay"));
        Files.writeString(overlay.resolve("kustomization.yaml"), """
                resources: [%s]
                configMapGenerator:
                  - name: sapwood
                    behavior: merge
                    literals:
                      - SAPWOOD_KAFKA_BOOTSTRAP_SERVERS=127.0.0.1:%d
                      - SAPWOOD_KAFKA_REPLICATION_FACTOR=1
                      - SAPWOOD_KAFKA_PARTITIONS=6
                """.formatted(
                        overlay.relativize(MANIFESTS.resolve(base)), kafka));
        return overlay;
    }

    /** Which service may connect to which, by the network policies. */
    private static Set<String> connections(ControlPlane.Namespace namespace) {
        List<JsonNode> policies = namespace.all("networkpolicies");
        List<Pod> pods = namespace.all("pods").stream().map(Pod::new).toList();
        return pods.stream()
                .flatMap(caller -> pods.stream()
                        .filter(pod -> pod.admits(caller, policies))
                        .map(pod -> caller.application() + " > " + pod.application()))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static Set<String> metricsOf(List<Api> services) {
        return services.stream()
                .flatMap(service -> service.as(Secrets.ADMIN)
                        .fetch("/q/metrics")
                        .ok()
                        .text()
                        .lines())
                .filter(line -> !line.startsWith("#"))
                .map(line -> line.split("[{ ]", 2)[0])
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
