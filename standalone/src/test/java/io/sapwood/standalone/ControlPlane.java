package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * Kubernetes without nodes, on loopback: etcd, the API server, and the controller that makes the pods of a StatefulSet. Those
 * pods are admitted as in any cluster, and then stay pending. It reads no kubeconfig but its own.
 */
final class ControlPlane implements AutoCloseable {
    static final String[] PROGRAMS = {"etcd", "kube-apiserver", "kube-controller-manager", "kubectl"};

    private final Path folder;
    private final Path kubeconfig;
    private final List<Program> programs = new CopyOnWriteArrayList<>();

    /** What a command printed. */
    record Outcome(int status, String output, String errors) {}

    /** A namespace that enforces the restricted Pod Security level. */
    final class Namespace {
        private final String name;

        private Namespace(String name) {
            this.name = name;
        }

        Outcome attempt(String... arguments) {
            return kubectl(Stream.concat(Stream.of("--namespace", name), Stream.of(arguments))
                    .toArray(String[]::new));
        }

        /** The output of a command of kubectl, which must succeed without a warning. */
        String run(String... arguments) {
            return succeeded(attempt(arguments));
        }

        /** The objects of a kind, as the API server has them. */
        List<JsonNode> all(String kind) {
            return Json.parse(run("get", kind, "--output", "json").getBytes(UTF_8))
                    .get("items")
                    .valueStream()
                    .toList();
        }

        /** Waits until the StatefulSets have all their pods, and fails if Pod Security refuses one. */
        List<JsonNode> awaitPods() {
            int wanted = all("statefulsets").stream()
                    .mapToInt(set -> set.at("/spec/replicas").asInt())
                    .sum();
            Server.await(() -> run("get", "events"), () -> {
                assertThat(run("get", "events")).doesNotContain("violates PodSecurity");
                return all("pods").size() == wanted;
            });
            return all("pods");
        }
    }

    ControlPlane(Path folder) {
        this.folder = folder.toAbsolutePath();
        kubeconfig = this.folder.resolve("kubeconfig");
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    void start() throws IOException {
        Secrets secrets = new Secrets(Files.createDirectories(folder));
        String etcd = "http://127.0.0.1:" + Server.freePort();
        String peers = "http://127.0.0.1:" + Server.freePort();
        int port = Server.freePort();
        String token = UUID.randomUUID().toString();
        Path users = Files.writeString(folder.resolve("users.csv"), token + ",admin,admin,system:masters\n");
        Files.writeString(kubeconfig, """
                apiVersion: v1
                kind: Config
                clusters: [{name: test, cluster: {server: "https://127.0.0.1:%d", certificate-authority: "%s"}}]
                users: [{name: admin, user: {token: "%s"}}]
                contexts: [{name: test, context: {cluster: test, user: admin}}]
                current-context: test
                """.formatted(port, secrets.certificate, token));
        start(
                "etcd",
                "--data-dir=" + folder.resolve("etcd/data"),
                "--listen-client-urls=" + etcd,
                "--advertise-client-urls=" + etcd,
                "--listen-peer-urls=" + peers,
                "--initial-advertise-peer-urls=" + peers,
                "--initial-cluster=default=" + peers);
        start(
                        "kube-apiserver",
                        "--etcd-servers=" + etcd,
                        "--bind-address=127.0.0.1",
                        "--advertise-address=127.0.0.1",
                        "--secure-port=" + port,
                        // The usual one refuses to advertise a loopback address.
                        "--endpoint-reconciler-type=none",
                        "--tls-cert-file=" + secrets.certificate,
                        "--tls-private-key-file=" + secrets.key,
                        "--token-auth-file=" + users,
                        "--authorization-mode=RBAC",
                        "--service-account-issuer=test",
                        "--service-account-key-file=" + secrets.certificate,
                        "--service-account-signing-key-file=" + secrets.key)
                .await(() -> kubectl("get", "--raw", "/readyz").status() == 0);
        start(
                "kube-controller-manager",
                "--kubeconfig=" + kubeconfig,
                "--controllers=statefulset",
                "--leader-elect=false",
                "--secure-port=0");
    }

    Namespace namespace(String name) {
        succeeded(kubectl("create", "namespace", name));
        succeeded(kubectl("label", "namespace", name, "pod-security.kubernetes.io/enforce=restricted"));
        Namespace namespace = new Namespace(name);
        namespace.run("create", "serviceaccount", "default");
        return namespace;
    }

    private Program start(String... command) {
        Program program = new Program(folder.resolve(command[0]), new ProcessBuilder(command));
        programs.add(program);
        program.start();
        return program;
    }

    private Outcome kubectl(String... arguments) {
        ProcessBuilder command =
                new ProcessBuilder("kubectl", "--kubeconfig=" + kubeconfig, "--cache-dir=" + folder.resolve("cache"));
        command.command().addAll(List.of(arguments));
        try {
            Path errors = folder.resolve("kubectl-errors.txt");
            Process process = command.redirectError(errors.toFile()).start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            return new Outcome(process.onExit().join().exitValue(), output, Files.readString(errors));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String succeeded(Outcome outcome) {
        assertThat(outcome.errors()).doesNotContain("Warning");
        assertThat(outcome.status()).as(outcome.errors()).isZero();
        return outcome.output();
    }

    @Override
    public void close() {
        programs.forEach(Program::kill);
    }
}
