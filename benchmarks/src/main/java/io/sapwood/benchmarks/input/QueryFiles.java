package io.sapwood.benchmarks.input;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Queries that are kept a file each. */
public final class QueryFiles {
    private QueryFiles() {}

    /** The queries of a folder of .xq files, or of one such file, by their names without the ending. */
    public static SortedMap<String, String> read(Path folder) throws IOException {
        SortedMap<String, String> queries = new TreeMap<>();
        try (Stream<Path> files = Files.walk(folder, 1, FileVisitOption.FOLLOW_LINKS)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".xq")).toList()) {
                queries.put(file.getFileName().toString().replaceFirst("\\.xq$", ""), Files.readString(file));
            }
        }
        if (queries.isEmpty()) {
            throw new IOException(folder + " holds no .xq file.");
        }
        return queries;
    }
}
