package io.sapwood.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.mirror.table.Dialect;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ManualTest {
    @ParameterizedTest
    @EnumSource
    void theSqlExamplesGiveTheRowsThatAreShown(Dialect dialect, @TempDir Path folder) throws IOException {
        String page = Files.readString(Path.of("..", "docs", "sql-tables.md"));
        try (MirroredStore store = new MirroredStore(dialect, folder, "{}")) {
            store.load("trees.xml", blocks(page, "xml").get(0)).advance();
            assertThat(blocks(page, "sql"))
                    .isNotEmpty()
                    .map(sql -> String.join("\n", store.tables.select(sql)))
                    .isEqualTo(blocks(page, "text"));
        }
    }

    private static List<String> blocks(String page, String language) {
        return Pattern.compile("(?s)```" + language + "\n(.*?)\n```")
                .matcher(page)
                .results()
                .map(block -> block.group(1))
                .toList();
    }
}
