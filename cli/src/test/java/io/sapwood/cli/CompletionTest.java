package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The completion script, run by the shells themselves. */
class CompletionTest {
    /** Calls the function that the script registers, as bash does on a tab after the arguments. */
    private static final String ASK_BASH = """
            eval "$(cat completion.sh)"
            registered=$(complete -p sapwood)
            registered=${registered##*-F }
            COMP_WORDS=(sapwood "$@") COMP_CWORD=$#
            "${registered%% *}"
            for word in "${COMPREPLY[@]}"; do echo "$word"; done
            """;

    /** Types the arguments and a tab into a zsh on a terminal, where sapwood only notes what it is given. */
    private static final String TYPE_INTO_ZSH = """
            zmodload zsh/zpty
            zpty shell TERM=xterm ZDOTDIR=. zsh -f -i
            zpty -w shell 'eval "$(cat completion.sh)"; sapwood() { print -l -- "$@" >given; exit }; echo $((6 * 7))go'
            zpty -r shell screen '*42go*'
            zpty -w shell "sapwood $*"$'\\t'
            while zpty -r shell screen; do :; done
            cat given
            """;

    @TempDir
    static Path folder;

    @BeforeAll
    static void writeScript() throws IOException {
        Files.writeString(folder.resolve("completion.sh"), HelpTest.run("completion"));
        Files.createFile(folder.resolve("birds of prey.xml"));
    }

    @ParameterizedTest
    @MethodSource("io.sapwood.cli.HelpTest#commands")
    void bashOffersEveryFlag(String command) throws Exception {
        assertThat(run("bash", ASK_BASH, command, "-")).containsExactlyInAnyOrderElementsOf(HelpTest.flags(command));
    }

    @Test
    void bashOffersCommandsAndValues() throws Exception {
        assertThat(run("bash", ASK_BASH, "")).containsExactlyInAnyOrderElementsOf(HelpTest.commands());
        assertThat(run("bash", ASK_BASH, "--")).containsExactlyInAnyOrder("--help", "--version");
        assertThat(run("bash", ASK_BASH, "query", "list", "--exp")).containsExactly("--explain");
        assertThat(run("bash", ASK_BASH, "search", "zoo", "--order", "")).containsExactly("score", "document");
    }

    @Test
    void bashIsLeftToCompleteFileNames() throws Exception {
        assertThat(run("bash", ASK_BASH, "load", "zoo", "bi")).isEmpty();
        assertThat(run("bash", "source completion.sh; complete -p sapwood"))
                .singleElement()
                .asString()
                .contains("-o default");
    }

    @ParameterizedTest
    @CsvSource({
        "sea, search",
        "--vers, --version",
        "serve --no-s, --no-sync",
        "search zoo --order d, document",
        "load zoo bi, birds of prey.xml"
    })
    void zshCompletesAtATab(String typed, String completed) throws Exception {
        assumeTrue(
                Stream.of(System.getenv("PATH").split(":")).anyMatch(bin -> Files.isExecutable(Path.of(bin, "zsh"))),
                "zsh is not on the PATH");
        Files.deleteIfExists(folder.resolve("given"));

        assertThat(run("zsh", TYPE_INTO_ZSH, typed)).last().isEqualTo(completed);
    }

    private static List<String> run(String shell, String script, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(shell, "-c", script, shell));
        command.addAll(List.of(arguments));
        Path output = folder.resolve("output");
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        // The limit only keeps a broken script from hanging the build.
        if (!process.waitFor(1, TimeUnit.MINUTES)) {
            process.destroyForcibly().waitFor();
        }
        assertThat(process.exitValue()).as(Files.readString(output)).isZero();
        return Files.readAllLines(output, UTF_8);
    }
}
