package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The last stage of the Dockerfile, with the files of this build in place of those that its first stage builds. */
final class Image {
    private static final Path CHECKOUT = Path.of("..").toAbsolutePath().normalize();

    private final List<String> instructions;

    Image() throws IOException {
        String text = Files.readString(CHECKOUT.resolve("Dockerfile")).replace("\\\n", " ");
        instructions = text.substring(text.lastIndexOf("\nFROM ")).lines().toList();
    }

    Map<String, String> environment() {
        return operands("ENV")
                .flatMap(line -> Stream.of(line.split(" +")))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }

    /** The program, as a path in the image. */
    String entryPoint() {
        JsonNode command =
                Json.parse(operands("ENTRYPOINT").findAny().orElseThrow().getBytes(UTF_8));
        assertThat(command).hasSize(1);
        return "/usr/local/bin/" + command.get(0).asText();
    }

    String workingFolder() {
        return operands("WORKDIR").findAny().orElseThrow();
    }

    /** Lays the image out under a folder, as symbolic links. */
    void unpack(Path root) throws IOException {
        for (String copy : operands("COPY").toList()) {
            List<String> paths =
                    List.of(copy.replace("--from=build /source/", "").split(" +"));
            Path source = CHECKOUT.resolve(paths.get(0));
            Path link = Path.of(root + paths.get(1) + (copy.endsWith("/") ? source.getFileName() : ""));
            Files.createDirectories(link.getParent());
            Files.createSymbolicLink(link, source);
        }
        Files.createDirectories(Path.of(root + workingFolder()));
    }

    private Stream<String> operands(String instruction) {
        return instructions.stream()
                .filter(line -> line.startsWith(instruction + " "))
                .map(line -> line.substring(instruction.length()).strip());
    }
}
