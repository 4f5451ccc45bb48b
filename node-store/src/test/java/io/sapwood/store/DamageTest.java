package io.sapwood.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.model.catalog.Settings;
import io.sapwood.store.rocks.StoreException;
import io.sapwood.store.verify.Verifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store that cannot be trusted comes back empty, at the start of the log. */
class DamageTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"CURRENT", "MANIFEST-.*", ".*\\.sst"})
    void aStoreThatLacksFilesIsEmptied(String names) throws IOException {
        for (Path file : filesOfAStore(names)) {
            Files.delete(file);
        }
        assertEmptyAndUsable();
    }

    @ParameterizedTest
    @ValueSource(strings = {"CURRENT", "MANIFEST-.*", ".*\\.sst"})
    void aStoreWithOverwrittenFilesIsEmptied(String names) throws IOException {
        for (Path file : filesOfAStore(names)) {
            Files.writeString(file, "x".repeat((int) Files.size(file)));
        }
        assertEmptyAndUsable();
    }

    @Test
    void aFlippedBitIsFoundByTheReadThatMeetsIt() throws IOException {
        Path largest = Collections.max(
                filesOfAStore(".*\\.sst"),
                Comparator.comparing(file -> file.toFile().length()));
        byte[] bytes = Files.readAllBytes(largest);
        bytes[bytes.length / 3] ^= 1;
        Files.write(largest, bytes);
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            assertThatThrownBy(() -> store.read(collection -> new Verifier(collection, List.of(), () -> {}).run(null)))
                    .isInstanceOf(StoreException.class);
            assertThat(store.store().damage().isFound()).isTrue();
        }
        assertEmptyAndUsable();
    }

    @Test
    void aStoreThatIsInUseIsLeftAlone() {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load("d", "<r/>");
            assertThatThrownBy(() -> new TestStore(folder, Settings.DEFAULTS)).isInstanceOf(StoreException.class);
            store.reopen();
            assertThat(store.read(StoredCollection::counts).documents()).isEqualTo(1);
        }
    }

    private List<Path> filesOfAStore(String names) throws IOException {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load(
                    "d",
                    new Random(1)
                            .longs(5_000)
                            .mapToObj(n -> "<e>x" + n + "</e>")
                            .collect(Collectors.joining("", "<r>", "</r>")));
        }
        try (Stream<Path> files = Files.list(folder.resolve("rocksdb"))) {
            return files.filter(file -> file.getFileName().toString().matches(names))
                    .toList();
        }
    }

    private void assertEmptyAndUsable() {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            assertThat(store.read(StoredCollection::counts)).isEqualTo(Counts.ZERO);
            store.load("d", "<r/>");
            store.reopen();
            assertThat(store.read(StoredCollection::counts).documents()).isEqualTo(1);
        }
    }
}
