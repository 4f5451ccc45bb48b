package io.sapwood.benchmarks.input;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.zip.GZIPInputStream;

/** Inputs that are made for one run, and deleted when it ends. */
public final class TemporaryFiles {
    private static final String GZIP = ".gz";

    private TemporaryFiles() {}

    /** The input itself or, for a gzipped file, a plain copy. No server is then timed while it unpacks. */
    public static Path unpacked(Path input) throws IOException {
        if (!input.toString().endsWith(GZIP) || !Files.isRegularFile(input)) {
            return input;
        }
        String name = input.getFileName().toString();
        Path copy = named(name.substring(0, name.length() - GZIP.length()));
        try (InputStream packed = Files.newInputStream(input);
                InputStream plain = new GZIPInputStream(packed)) {
            Files.copy(plain, copy);
        } catch (IOException e) {
            throw new IOException(input + " cannot be unpacked: " + e.getMessage(), e);
        }
        return copy;
    }

    /** A folder of documents, each made from its number. */
    public static Path folderOf(int documents, IntFunction<String> content) throws IOException {
        Path folder = Files.createDirectory(named("documents"));
        for (int i = 0; i < documents; i++) {
            Files.writeString(folder.resolve(i + ".xml"), content.apply(i))
                    .toFile()
                    .deleteOnExit();
        }
        return folder;
    }

    /** A path with this file name, in a folder of its own. */
    public static Path named(String name) throws IOException {
        Path folder = Files.createTempDirectory("benchmark-input-");
        Path file = folder.resolve(name);
        folder.toFile().deleteOnExit();
        file.toFile().deleteOnExit();
        return file;
    }
}
