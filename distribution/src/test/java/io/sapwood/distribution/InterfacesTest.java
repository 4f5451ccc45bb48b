package io.sapwood.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.FileDescriptor;
import io.sapwood.cli.Sapwood;
import io.sapwood.standalone.Serve;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** A program that was written against a release keeps working. Lines may only be added to the listing. */
class InterfacesTest {
    private static final Path LISTING = Path.of("src", "test", "interfaces.txt");
    private static final Path EXTENDED = Path.of("target", "interfaces.txt");

    private static List<String> listed;
    private static SortedSet<String> built;

    @BeforeAll
    static void read() throws IOException, IllegalAccessException {
        listed = Files.readAllLines(LISTING);
        built = Interfaces.ofThisBuild();
    }

    @Test
    void nothingThatWasPromisedIsGoneOrChanged() {
        assertThat(listed.stream().filter(line -> !built.contains(line) && !needsFewerArguments(line)))
                .as("Programs rely on these lines of distribution/%s. Bring back what they describe", LISTING)
                .isEmpty();
    }

    @Test
    void everythingNewIsListed() throws IOException {
        SortedSet<String> extended = new TreeSet<>(built);
        extended.addAll(listed);
        Files.write(EXTENDED, extended);

        assertThat(built.stream().filter(line -> !listed.contains(line)))
                .as("These are new. To promise them: cp distribution/%s distribution/%s", EXTENDED, LISTING)
                .isEmpty();
    }

    @Test
    void everyProtoFileIsGuarded() throws IOException {
        assertThat(Interfaces.sources("proto"))
                .map(file -> file.toString().replaceFirst(".*/src/main/proto/", ""))
                .containsExactlyInAnyOrderElementsOf(
                        Interfaces.PROTOS.stream().map(FileDescriptor::getName).toList());
    }

    @Test
    void completionKnowsTheOptionsOfTheServer() {
        assertThat(options(Sapwood.commands().subcommands().get("serve")))
                .isEqualTo(options(new CommandLine(new Serve())));
    }

    /** A command that needs fewer arguments than it did still takes every call that it took. */
    private static boolean needsFewerArguments(String line) {
        Matcher requires =
                Pattern.compile("(command .* requires )(\\d+) arguments").matcher(line);
        return requires.matches()
                && IntStream.range(0, Integer.parseInt(requires.group(2)))
                        .anyMatch(fewer -> built.contains(requires.group(1) + fewer + " arguments"));
    }

    private static Map<String, Class<?>> options(CommandLine command) {
        Map<String, Class<?>> types = new TreeMap<>();
        command.getCommandSpec().optionsMap().forEach((flag, option) -> types.put(flag, option.type()));
        return types;
    }
}
