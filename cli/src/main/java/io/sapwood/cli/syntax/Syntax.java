package io.sapwood.cli.syntax;

import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/**
 * Builds picocli's model of one command. Picocli can also read it from annotations, but for those the JVM generates
 * classes at every start, which takes longer than all the rest of a short command.
 *
 * <p>Parameters stand in the order of their declaration. An option is declared as the help shows it: its names and
 * then the label of its value, as in {@code "-f --file FILE"}.
 */
public final class Syntax {
    private final CommandSpec spec;
    private final int rank;

    public Syntax(String description, String... footer) {
        this(CommandSpec.create(), 0);
        spec.usageMessage().description(description).footer(footer);
    }

    private Syntax(CommandSpec spec, int rank) {
        this.spec = spec;
        this.rank = rank;
    }

    /** The same syntax, for declaring options that the help lists after the others. */
    public Syntax listedLast() {
        return new Syntax(spec, rank + 1);
    }

    public CommandSpec spec() {
        return spec;
    }

    public <T> Argument<T> parameter(String label, Class<T> type, String description) {
        return new Argument<>(add(nextParameter(label, "1", description).type(type)));
    }

    public <T> OptionalArgument<T> optionalParameter(String label, Class<T> type, String description) {
        return new OptionalArgument<>(
                add(nextParameter(label, "0..1", description).type(type)));
    }

    /** All the parameters that are left, of which there must be one. */
    public <T> Argument<List<T>> remainingParameters(String label, Class<T> type, String description) {
        return new Argument<>(add(nextParameter(label, "1..*", description)
                .index(spec.positionalParameters().size() + "..*")
                .type(List.class)
                .auxiliaryTypes(type)));
    }

    public Argument<Boolean> flag(String name, String description) {
        return new Argument<>(add(named(name, description).type(boolean.class).initialValue(false)));
    }

    public <T> OptionalArgument<T> option(String synopsis, Class<T> type, String description) {
        return new OptionalArgument<>(add(named(synopsis, description).type(type)));
    }

    /** An option that may be repeated. */
    public <T> Argument<List<T>> listOption(String synopsis, Class<T> type, String description) {
        return new Argument<>(add(named(synopsis, description)
                .type(List.class)
                .auxiliaryTypes(type)
                .initialValue(List.of())));
    }

    /** An option that may be repeated, each time with a {@code KEY=VALUE}. */
    public Argument<Map<String, String>> mapOption(String synopsis, String description) {
        return new Argument<>(add(named(synopsis, description)
                .type(Map.class)
                .auxiliaryTypes(String.class, String.class)
                .initialValue(Map.of())));
    }

    /** The flag that has the help printed instead of the command run. */
    public void helpFlag(String... names) {
        add(OptionSpec.builder(names).usageHelp(true).order(Integer.MAX_VALUE).description("Show this help."));
    }

    private PositionalParamSpec.Builder nextParameter(String label, String arity, String description) {
        return PositionalParamSpec.builder()
                .index(Integer.toString(spec.positionalParameters().size()))
                .arity(arity)
                .required(!arity.startsWith("0"))
                .paramLabel(label)
                .description(description);
    }

    private OptionSpec.Builder named(String synopsis, String description) {
        int last = synopsis.lastIndexOf(' ');
        OptionSpec.Builder option = last < 0
                ? OptionSpec.builder(synopsis)
                : OptionSpec.builder(synopsis.substring(0, last).split(" ", -1))
                        .paramLabel(synopsis.substring(last + 1));
        return option.order(rank).description(description);
    }

    private ArgSpec add(PositionalParamSpec.Builder builder) {
        PositionalParamSpec parameter = builder.build();
        spec.addPositional(parameter);
        return parameter;
    }

    private ArgSpec add(OptionSpec.Builder builder) {
        OptionSpec option = builder.build();
        spec.addOption(option);
        return option;
    }
}
