package io.sapwood.cli.syntax;

import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.ArgSpec;

/** A parameter or option that may be left out. */
public final class OptionalArgument<T> {
    private final ArgSpec spec;

    OptionalArgument(ArgSpec spec) {
        this.spec = spec;
    }

    public @Nullable T orNull() {
        return spec.getValue();
    }

    public T orElse(T fallback) {
        T value = orNull();
        return value == null ? fallback : value;
    }

    /** The result of the setter if there is a value, and otherwise the target as it is. */
    public <R> R applyTo(R target, BiFunction<R, T, R> setter) {
        T value = orNull();
        return value == null ? target : setter.apply(target, value);
    }

    public boolean isGiven() {
        return orNull() != null;
    }
}
