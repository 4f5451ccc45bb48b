package io.sapwood.mirror.table;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where the tables are.
 *
 * @param file that of the embedded database, which is only a copy and belongs to one process; null for any other
 * @param user empty if the URL names one, as is the password
 */
public record Location(String url, @Nullable Path file, String user, String password) {
    public Location {
        Dialect.of(url);
    }

    public static Location embedded(Path folder) {
        Path name = folder.toAbsolutePath().resolve("mirror");
        return new Location(
                "jdbc:h2:file:" + name
                        + ";DB_CLOSE_ON_EXIT=FALSE;TRACE_LEVEL_FILE=0;QUERY_CACHE_SIZE=64;CACHE_SIZE=65536;RETENTION_TIME=1000",
                name.resolveSibling("mirror.mv.db"),
                "",
                "");
    }

    public static Location of(String url, String user, String password) {
        return new Location(url, null, user, password);
    }

    /** Without the secrets. */
    @Override
    public String toString() {
        return url.replaceFirst("[?;].*", "");
    }
}
