package io.sapwood.benchmarks.input;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that let a benchmark of one input take XMark for it. */
public final class XmarkOptions {
    public static final String FOLDER_HELP =
            "Use XMark, from a checkout of the W3C's QT3 test suite or a folder with auction.xml and queries/*.xq.";

    private static final int DEFAULT_SCALE = 32;

    @Spec(Spec.Target.MIXEE)
    @Nullable
    CommandSpec command;

    @Option(names = "--xmark", paramLabel = "DIR", description = FOLDER_HELP)
    @Nullable
    Path folder;

    @Option(
            names = "--scale",
            paramLabel = "N",
            description = "The copies of XMark's lists, 3.5 MB each. Default: " + DEFAULT_SCALE + ", for 113 MB.")
    @Nullable
    Integer scale;

    /** Null without {@code --xmark}. */
    public @Nullable Xmark xmark() throws IOException {
        return folder == null ? null : new Xmark(folder);
    }

    /** The input that the user gave, unpacked, or else XMark's document. Exactly one must have been asked for. */
    public Path documentOr(@Nullable Path given) throws IOException {
        if (folder != null && given == null) {
            return new Xmark(folder).document(scale == null ? DEFAULT_SCALE : scale);
        }
        if (folder != null || given == null) {
            throw wrongUsage("Give either a document or --xmark.");
        }
        if (scale != null) {
            throw wrongUsage("--scale needs --xmark.");
        }
        return TemporaryFiles.unpacked(given);
    }

    private ParameterException wrongUsage(String message) {
        return new ParameterException(requireNonNull(command).commandLine(), message);
    }
}
