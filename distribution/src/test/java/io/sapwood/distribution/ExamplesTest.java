package io.sapwood.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.sapwood.distribution.Example.Kind;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A fault here would let {@link ManualIT} pass over an example, or over a wrong output. */
class ExamplesTest {
    @Test
    void aTranscriptIsCutIntoCommandsAndWhatTheyPrint() {
        assertThat(on("""
                ```console
                $ echo 'a "b
                  c' |
                    cat
                it's
                $ true
                ```
                """))
                .extracting(Example::script, Example::shown)
                .containsExactly(tuple("echo 'a \"b\n  c' |\n    cat", "it's"), tuple("true", ""));
    }

    @Test
    void scriptsAndQueriesAreFoundWithTheirOutput() {
        assertThat(on("""
                    ./sapwood load shop examples/nursery

                ```xquery
                1 + 1
                ```
                ```text
                2
                ```
                """))
                .extracting(Example::place, Example::script, Example::shown)
                .containsExactly(
                        tuple("a.md:1", "./sapwood load shop examples/nursery\n", null),
                        tuple("a.md:3", "./sapwood query shop -f - <<'END'\n1 + 1\nEND", "2\n"));
    }

    @Test
    void onlyABlockThatIsMarkedOrPlainlyForElsewhereIsLeftOut() {
        assertThat(on("""
                <!-- not run: it needs a cluster -->
                ```sh
                sapwood partitions --skip 2:1507
                ```
                ```sh
                kubectl apply -k k8s/base
                ```
                <!-- keeps running -->
                ```sh
                sapwood watch shop
                ```
                """))
                .extracting(Example::kind, Example::script)
                .containsExactly(tuple(Kind.KEEPS_RUNNING, "sapwood watch shop\n"));
    }

    @Test
    void anEllipsisStandsOnlyForAPartOfALine() {
        Example example = showing("Loaded in … s.\n");

        assertThat(example.shows("Loaded in 0.4 s.\n")).isTrue();
        assertThat(example.shows("Loaded in 0.4 s!")).isFalse();
        assertThat(example.shows("Loaded in 1 s.\nFailed in 2 s.")).isFalse();
        assertThat(showing("").shows("A warning")).isFalse();
    }

    @Test
    void theLayoutOfJsonCountsOnlyWithinStrings() {
        Example example = showing("{\"a\": \"b c\",\n \"d\": 1}");

        assertThat(example.shows("{\"a\":\"b c\",\"d\":1}")).isTrue();
        assertThat(example.shows("{\"a\":\"bc\",\"d\":1}")).isFalse();
    }

    private static List<Example> on(String markdown) {
        return Examples.on(Page.parse(Path.of("a.md"), markdown));
    }

    private static Example showing(String output) {
        return new Example("a.md:1", Kind.COMMAND, "", output);
    }
}
