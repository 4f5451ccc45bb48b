package io.sapwood.cli;

import io.sapwood.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Picocli's own script needs compopt, which bash 3.2 lacks, and in zsh changes the user's options and aliases. */
final class CompletionCommand extends Subcommand {
    private static final String SCRIPT = """
            # Completes sapwood's commands and flags in bash and zsh, and file names elsewhere.

            # _sapwood_words COMMAND PREVIOUS CURRENT: prints what may stand at the cursor.
            _sapwood_words() {
              case "$1 $2 $3" in
            %s
              esac
            }

            _sapwood_bash() {
              local name='' current=${COMP_WORDS[COMP_CWORD]}
              [ "$COMP_CWORD" = 1 ] || name=${COMP_WORDS[1]}
              COMPREPLY=($(compgen -W "$(_sapwood_words "$name" "${COMP_WORDS[COMP_CWORD - 1]}" "$current")" -- "$current"))
            }

            _sapwood_zsh() {
              local name=''
              [ "$CURRENT" = 2 ] || name=${words[2]}
              compadd -- $(_sapwood_words "$name" "${words[CURRENT - 1]}" "${words[CURRENT]}") || _files
            }

            if [ -n "${ZSH_VERSION:-}" ]; then
              typeset -f compdef >/dev/null || { autoload -Uz compinit && compinit -i; }
              compdef _sapwood_zsh sapwood
            else
              complete -o default -F _sapwood_bash sapwood
            fi
            """;

    CompletionCommand() {
        super(
                "Print a script that completes commands in bash and zsh.",
                "",
                "Put this line in ~/.bashrc or ~/.zshrc:",
                "  eval \"$(sapwood completion)\"");
    }

    @Override
    int execute(Terminal terminal, Map<String, String> environment) {
        terminal.print(SCRIPT.formatted(String.join("\n", branches(Sapwood.commands()))));
        return Sapwood.DONE;
    }

    /** The branches of the script's case statement. The first that matches decides. */
    private static List<String> branches(CommandSpec root) {
        List<String> branches = new ArrayList<>();
        branches.add(branch("' '*' -'*", root.optionsMap().keySet()));
        branches.add(branch("' '*", root.subcommands().keySet()));
        root.subcommands().forEach((name, command) -> {
            for (OptionSpec option : command.getCommandSpec().options()) {
                // A label such as native|sql names all the values.
                if (option.paramLabel().matches("[a-z]+(\\|[a-z]+)+")) {
                    branches.add(branch(
                            "'" + name + " " + option.longestName() + " '*",
                            List.of(option.paramLabel().split("\\|", -1))));
                }
            }
            branches.add(branch(
                    "'" + name + " '*' -'*",
                    command.getCommandSpec().optionsMap().keySet()));
        });
        return branches;
    }

    private static String branch(String pattern, Iterable<String> words) {
        return "    " + pattern + ") printf '%s\\n' " + String.join(" ", words) + " ;;";
    }
}
