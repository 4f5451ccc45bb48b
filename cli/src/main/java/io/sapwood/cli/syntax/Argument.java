package io.sapwood.cli.syntax;

import picocli.CommandLine.Model.ArgSpec;

/** A parameter or option that always has a value: it is required, or is false or empty when left out. */
public final class Argument<T> {
    private final ArgSpec spec;

    Argument(ArgSpec spec) {
        this.spec = spec;
    }

    public T get() {
        return spec.getValue();
    }
}
