package io.sapwood.cli.syntax;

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

    public boolean isGiven() {
        return orNull() != null;
    }
}
