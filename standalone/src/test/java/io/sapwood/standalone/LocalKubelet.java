package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs the pods of a namespace as local processes, from their own arguments, environment, volumes and probes. Only this
 * differs: a pod's files are under a folder of its own, it listens on a free port of loopback, and so the URLs in its
 * environment are resolved beforehand, by the Services of the namespace. Whatever else a pod asks for fails the test.
 */
final class LocalKubelet implements AutoCloseable {
    private static final Pattern REFERENCE = Pattern.compile("\\$\\((\\w+)\\)");

    private final Path folder;
    private final Image image = new Image();
    private final List<Pod> pods;
    private final List<JsonNode> services;
    private final List<JsonNode> configMaps;
    private final List<JsonNode> secrets;
    private final Map<Pod, Integer> ports = new HashMap<>();
    private final Map<Pod, Program> programs = new ConcurrentHashMap<>();

    LocalKubelet(Path folder, ControlPlane.Namespace namespace) throws IOException {
        this.folder = folder.toAbsolutePath();
        pods = namespace.awaitPods().stream().map(Pod::new).toList();
        services = namespace.all("services");
        configMaps = namespace.all("configmaps");
        secrets = namespace.all("secrets");
        pods.forEach(pod -> ports.put(pod, Server.freePort()));
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    /** Returns when every pod has passed all its probes. */
    void start() throws IOException {
        for (Pod pod : pods) {
            Program program = new Program(folder.resolve(pod.name()), command(pod));
            programs.put(pod, program);
            program.start();
        }
        for (String probe : List.of("startupProbe", "readinessProbe", "livenessProbe")) {
            pods.forEach(pod -> programs.get(pod).await(() -> passes(pod, probe)));
        }
    }

    /** Clients of the pods that the URL leads to. */
    List<Api> clientsOf(String url) {
        return resolve(URI.create(url)).stream().map(this::client).toList();
    }

    /** A client of each pod. */
    List<Api> clients() {
        return pods.stream().map(this::client).toList();
    }

    /** What the pods have written outside their writable volumes, which a read-only root file system would refuse. */
    List<Path> strayFiles() throws IOException {
        List<Path> strays = new ArrayList<>();
        for (Pod pod : pods) {
            List<Path> mounts = pod.container().findValuesAsText("mountPath").stream()
                    .map(mount -> local(pod, mount))
                    .toList();
            Files.walkFileTree(local(pod, "/"), new SimpleFileVisitor<>() {
                @Override
                public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) {
                    return mounts.contains(directory) ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
                }

                @Override
                public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                    if (!attributes.isSymbolicLink()) {
                        strays.add(file);
                    }
                    return FileVisitResult.CONTINUE;
                }
            });
        }
        return strays;
    }

    private ProcessBuilder command(Pod pod) throws IOException {
        image.unpack(local(pod, "/"));
        mountVolumes(pod);
        assertThat(pod.container().has("command")).isFalse();
        ProcessBuilder command = new ProcessBuilder(
                        local(pod, image.entryPoint()).toString())
                .directory(local(pod, image.workingFolder()).toFile());
        pod.container().get("args").forEach(argument -> command.command().add(argument.asText()));

        Map<String, String> environment = command.environment();
        environment.clear();
        environment(pod).forEach((name, value) -> environment.put(name, localValue(pod, value)));
        environment.put("QUARKUS_HTTP_HOST", "127.0.0.1");
        environment.put("QUARKUS_HTTP_PORT", ports.get(pod).toString());
        environment.put("SAPWOOD_HOME", local(pod, "/opt/sapwood").toString());
        environment.put("PATH", Path.of(Program.tool("java")).getParent().toString());
        // In a container the JVM would find its limit by itself. The last two flags only save processor time.
        environment.put(
                "JAVA_TOOL_OPTIONS",
                "-XX:MaxRAM=%s '-Djava.io.tmpdir=%s' -XX:TieredStopAtLevel=1 -XX:CompileThresholdScaling=5"
                        .formatted(
                                pod.container()
                                        .at("/resources/limits/memory")
                                        .asText()
                                        .replace("i", ""),
                                local(pod, "/tmp")));
        return command;
    }

    private void mountVolumes(Pod pod) throws IOException {
        for (JsonNode mount : pod.container().get("volumeMounts")) {
            Path place =
                    Files.createDirectories(local(pod, mount.get("mountPath").asText()));
            JsonNode volume = pod.json()
                    .at("/spec/volumes")
                    .valueStream()
                    .filter(each -> each.get("name").equals(mount.get("name")))
                    .findAny()
                    .orElseThrow();
            if (volume.has("secret")) {
                for (Map.Entry<String, String> file :
                        secret(volume.at("/secret/secretName"), false).entrySet()) {
                    Files.writeString(place.resolve(file.getKey()), file.getValue());
                }
            } else {
                assertThat(volume.fieldNames()).toIterable().containsAnyOf("emptyDir", "persistentVolumeClaim");
            }
        }
    }

    /** As the container would have it. */
    private Map<String, String> environment(Pod pod) {
        Map<String, String> all = new HashMap<>(image.environment());
        for (JsonNode source : pod.container().path("envFrom")) {
            all.putAll(
                    source.has("secretRef")
                            ? secret(
                                    source.at("/secretRef/name"),
                                    source.at("/secretRef/optional").asBoolean())
                            : data(configMaps, source.at("/configMapRef/name"), false));
        }
        for (JsonNode variable : pod.container().path("env")) {
            String value = variable.has("value")
                    ? REFERENCE
                            .matcher(variable.get("value").asText())
                            .replaceAll(name -> Matcher.quoteReplacement(all.getOrDefault(name.group(1), name.group())))
                    : pod.json()
                            .requiredAt("/"
                                    + variable.requiredAt("/valueFrom/fieldRef/fieldPath")
                                            .asText()
                                            .replace('.', '/'))
                            .asText();
            all.put(variable.get("name").asText(), value);
        }
        return all;
    }

    private Map<String, String> secret(JsonNode name, boolean optional) {
        Map<String, String> data = data(secrets, name, optional);
        data.replaceAll((key, value) -> new String(Base64.getDecoder().decode(value), UTF_8));
        return data;
    }

    private static Map<String, String> data(List<JsonNode> objects, JsonNode name, boolean optional) {
        Optional<JsonNode> found = named(objects, name.asText());
        assertThat(optional || found.isPresent())
                .as("whether there is a %s", name)
                .isTrue();
        return found.stream()
                .flatMap(object -> object.path("data").propertyStream())
                .collect(Collectors.toMap(
                        Map.Entry::getKey, entry -> entry.getValue().asText()));
    }

    private static Optional<JsonNode> named(List<JsonNode> objects, String name) {
        return objects.stream()
                .filter(object -> object.at("/metadata/name").asText().equals(name))
                .findAny();
    }

    private String localValue(Pod pod, String value) {
        if (value.startsWith("http://")) {
            List<Pod> targets = resolve(URI.create(value));
            return client(targets.get(pods.indexOf(pod) % targets.size())).url();
        }
        return value.startsWith("/") ? local(pod, value).toString() : value;
    }

    /** The pods behind SERVICE:PORT or POD.SERVICE:PORT, of which there must be one. The latter must not wait for readiness. */
    private List<Pod> resolve(URI url) {
        assertThat(url.getHost()).as("the host of %s", url).isNotNull();
        List<String> labels = List.of(url.getHost().split("\\.", 2));
        String name = labels.get(labels.size() - 1);
        JsonNode service = named(services, name)
                .orElseThrow(() -> new AssertionError("No Service for " + url))
                .get("spec");
        Stream<Pod> targets = pods.stream().filter(pod -> pod.hasLabels(service.get("selector")));
        if (labels.size() == 2) {
            assertThat(service.path("clusterIP").asText()).isEqualTo("None");
            assertThat(service.path("publishNotReadyAddresses").asBoolean()).isTrue();
            targets = targets.filter(
                    pod -> pod.json().at("/spec/hostname").asText().equals(labels.get(0))
                            && pod.json().at("/spec/subdomain").asText().equals(name)
                            && listensOn(pod, url.getPort()));
        } else {
            targets = targets.filter(pod -> service.get("ports")
                    .valueStream()
                    .anyMatch(port -> port.get("port").asInt() == url.getPort()
                            && listensOn(pod, pod.port(port.get("targetPort")))));
        }
        List<Pod> found = targets.toList();
        assertThat(found).as("the pods at %s", url).isNotEmpty();
        return found;
    }

    private boolean listensOn(Pod pod, int port) {
        Map<String, String> environment = environment(pod);
        return "0.0.0.0".equals(environment.get("QUARKUS_HTTP_HOST"))
                && Integer.toString(port).equals(environment.get("QUARKUS_HTTP_PORT"));
    }

    private boolean passes(Pod pod, String probe) {
        JsonNode request = pod.container().required(probe).required("httpGet");
        assertThat(request.get("scheme").asText()).isEqualTo("HTTP");
        assertThat(listensOn(pod, pod.port(request.get("port"))))
                .as("whether %s listens for its %s", pod.name(), probe)
                .isTrue();
        try {
            return client(pod).fetch(request.get("path").asText()).status() == 200;
        } catch (UncheckedIOException notListening) {
            return false;
        }
    }

    private Api client(Pod pod) {
        return new Api(ports.get(pod), null);
    }

    private Path local(Pod pod, String path) {
        return Path.of(folder.resolve(pod.name()).resolve("root") + path);
    }

    @Override
    public void close() {
        programs.values().forEach(Program::kill);
    }
}
