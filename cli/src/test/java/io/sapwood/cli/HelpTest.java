package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine.Model.CommandSpec;

class HelpTest {
    private static final CommandSpec ROOT = Sapwood.commands();

    static Set<String> commands() {
        return ROOT.subcommands().keySet();
    }

    /** The server gives the help of serve. */
    static Stream<String> clientCommands() {
        return commands().stream().filter(name -> !name.equals("serve"));
    }

    @ParameterizedTest
    @MethodSource("clientCommands")
    void helpDescribesEveryParameterAndOption(String name) {
        assertThat(run("--help")).containsPattern("(?m)^  " + name + " +\\w");
        assertThat(run(name, "--help")).startsWith("Usage: sapwood " + name).contains(flags(name));
        assertThat(command(name).args())
                .allSatisfy(argument -> assertThat(argument.description())
                        .as(argument.toString())
                        .isNotEmpty());
    }

    private static CommandSpec command(String name) {
        return ROOT.subcommands().get(name).getCommandSpec();
    }

    static Set<String> flags(String name) {
        return command(name).optionsMap().keySet();
    }

    static String run(String... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(InputStream.nullInputStream(), out, out, false, false);
        assertThat(new Sapwood(terminal, Map.of()).run(arguments)).isZero();
        return out.toString(UTF_8);
    }
}
