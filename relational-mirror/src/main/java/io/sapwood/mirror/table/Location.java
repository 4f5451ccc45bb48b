package io.sapwood.mirror.table;

import io.sapwood.model.error.ErrorCode;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where the tables are.
 *
 * @param file that of the embedded database, which is only a copy and belongs to one process; null for any other
 * @param user empty if the URL names one, as is the password
 */
public record Location(
        Dialect dialect, String url, @Nullable Path file, String user, String password) {
    private static final long LEAST_MEMORY_BYTES = 64 << 20;

    /** How many times its memory a statement may spill to disk. */
    private static final int SPILL_FACTOR = 8;

    /** DuckDB, which reaches no file but its own and no extension, and whose settings cannot change. */
    public static Location embedded(Path folder, long memoryBytes, int threads) {
        if (memoryBytes < LEAST_MEMORY_BYTES || threads < 1) {
            throw ErrorCode.BAD_SETTING.error(
                    "sapwood.mirror.memory must be at least 64M, and sapwood.mirror.threads at least 1.");
        }
        Path file = folder.toAbsolutePath().resolve("mirror.duckdb");
        String url = String.join(
                ";",
                "jdbc:duckdb:" + file,
                "memory_limit=" + memoryBytes + "B",
                "max_temp_directory_size=" + SPILL_FACTOR * memoryBytes + "B",
                "threads=" + threads,
                // Its estimates for a join on ranges are far too low, and would have it try all pairs.
                "merge_join_threshold=0",
                "nested_loop_join_threshold=0",
                "storage_compatibility_version=v1.5.0",
                "enable_external_access=false",
                "autoinstall_known_extensions=false",
                "autoload_known_extensions=false",
                "lock_configuration=true");
        return new Location(Dialect.DUCKDB, url, file, "", "");
    }

    /** The refusal does not quote the URL, which may hold a password. */
    public static Location of(String url, String user, String password) {
        boolean postgres = url.startsWith("jdbc:postgresql:");
        if (!postgres && !url.startsWith("jdbc:h2:")) {
            throw ErrorCode.BAD_SETTING.error(
                    "sapwood.mirror.url must start with jdbc:postgresql: or jdbc:h2:, or be left out.");
        }
        return new Location(postgres ? Dialect.POSTGRESQL : Dialect.H2, url, null, user, password);
    }

    /** Without the secrets. */
    @Override
    public String toString() {
        return url.replaceFirst("[?;].*", "");
    }
}
