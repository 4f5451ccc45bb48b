package io.sapwood.benchmarks.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CorpusTest {
    @TempDir
    Path folder;

    @Test
    void targetsAreKeyedByAnAttributeThatNeverRepeats() throws IOException {
        KeyedPaths targets = KeyedPaths.of(
                corpus("<r><p id='a' k='x'><n>1</n></p><p id='b' k='y'><n>2</n></p><p k='x'><n>3</n></p></r>"), 1);

        assertThat(List.of(targets.next(), targets.next()))
                .containsExactlyInAnyOrder("/r/p[@id=\"a\"]", "/r/p[@id=\"b\"]");
    }

    @Test
    void withoutAttributesTargetsAreKeyedByAChild() throws IOException {
        KeyedPaths targets =
                KeyedPaths.of(corpus("<r xmlns='urn:r'><c><n>水</n><s>4</s></c><c><n>火</n><s>4</s></c></r>"), 1);

        assertThat(targets.next()).startsWith("/Q{urn:r}r/Q{urn:r}c[Q{urn:r}n=");
    }

    @Test
    void searchesLeaveOutWordsThatTheDatabasesSplitDifferently() throws IOException {
        Corpus corpus = corpus("<r colour='green'>Otter, heron (stoat). green clock o'clock cafe café</r>");

        assertThat(Vocabulary.searches(corpus, 1).stream().flatMap(List::stream))
                .containsOnly("otter", "heron", "stoat");
    }

    private Corpus corpus(String xml) throws IOException {
        return Corpus.of(Files.writeString(folder.resolve("a.xml"), xml));
    }
}
