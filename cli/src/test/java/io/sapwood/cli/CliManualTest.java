package io.sapwood.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual's page on the command line leaves nothing out. */
class CliManualTest {
    private static final Path PAGE = Path.of("..", "docs", "cli.md");

    /** An option is described under a heading that names its command, or among those that all commands share. */
    @ParameterizedTest
    @MethodSource("io.sapwood.cli.HelpTest#clientCommands")
    void everyOptionOfEveryCommandIsDescribed(String command) throws IOException {
        List<String> sections = List.of(Files.readString(PAGE).split("(?m)^## "));
        Pattern heading = Pattern.compile("[^\n]*\\b" + command + "\\b");
        List<String> own = sections.stream()
                .filter(text -> heading.matcher(text).lookingAt())
                .toList();
        String shared = sections.stream()
                .filter(text -> text.startsWith("What all commands share"))
                .findAny()
                .orElseThrow();

        assertThat(own).as("The sections on " + command).isNotEmpty();
        assertThat(HelpTest.flags(command))
                .allSatisfy(flag -> assertThat(own + shared).containsPattern("`" + flag + "[ `]"));
    }
}
