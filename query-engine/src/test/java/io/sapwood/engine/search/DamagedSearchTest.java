package io.sapwood.engine.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.fuzz.Fuzzer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DamagedSearchTest {
    private static final List<byte[]> SEARCHES = Stream.of(
                    "red fox",
                    "\"red fo*\" OR wolf -\"grey wolf\"",
                    "fox* OR den OR e-mail -the",
                    "-a \"b\" OR *",
                    "Müller's 水道* \"왜가리 𝒳\" İß")
            .map(search -> search.getBytes(UTF_8))
            .toList();

    @ParameterizedTest
    @ValueSource(strings = {"{}", "{\"language\": \"en\"}"})
    void givesHitsOrAClearError(String settings, @TempDir Path folder) {
        try (SearchStore store = new SearchStore(folder, Settings.parse(settings))) {
            store.load("d", "<r><p>The red fox <b>den</b></p><p k='e-mail'>grey wolf, Müller's 水道橋 왜가리 𝒳</p></r>");
            Fuzzer.run(
                    5_000,
                    SEARCHES,
                    search -> store.hits(SearchRequest.of(new String(search, UTF_8))),
                    thrown -> thrown instanceof SapwoodException error
                            && error.code().equals("bad-search"));
        }
    }
}
