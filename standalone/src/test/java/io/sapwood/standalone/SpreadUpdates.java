package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.stream.IntStream;

/** What XQuery Update does on an empty collection of several shards, whichever labelers hold them. */
final class SpreadUpdates {
    private static final int DOCUMENTS = 9;

    private SpreadUpdates() {}

    static void check(Api api, String collection) {
        IntStream.range(0, DOCUMENTS).forEach(n -> api.store(collection, "d" + n, "<r id='" + n + "'>0</r>"));
        String raiseAll = "for $r in /r return replace value of node $r with $r + count(/r), sapwood:output('done')";
        Api.Reply refusal = api.updateByQuery(collection, raiseAll, "");
        assertThat(refusal.problem()).isEqualTo("409 not-atomic");
        assertThat(refusal.text()).contains("a new collection");
        assertThat(api.updateByQuery(collection, raiseAll, "`atomic`: false, `dryRun`: true")
                        .ok()
                        .json()
                        .get("changed")
                        .asInt())
                .isEqualTo(DOCUMENTS);

        JsonNode reply = api.updateByQuery(collection, raiseAll, "`atomic`: false", "Idempotency-Key", "k")
                .ok()
                .json();
        assertThat(reply.findValuesAsText("document")).hasSize(DOCUMENTS).isSorted();
        assertThat(reply.findValuesAsText("value")).containsExactly("done");
        assertThat(api.updateByQuery(collection, raiseAll, "`atomic`: false", "Idempotency-Key", "k")
                        .json())
                .isEqualTo(reply);
        assertThat(api.query(collection, "distinct-values(/r)")).isEqualTo("9");

        // Each document is raised by a query that finds it, by one that names it, and by one that reads another.
        TransactionsIT.inParallel(3 * DOCUMENTS, n -> {
            int id = n / 3;
            String target = n % 3 == 0 ? "/r[@id = " + id + "]" : "/r";
            String step = n % 3 == 2 ? "count(doc('d" + (id + 1) % DOCUMENTS + "'))" : "1";
            api.updateByQuery(
                            collection,
                            "replace value of node " + target + " with " + target + " + " + step,
                            n % 3 == 0 ? "" : "`document`: `d" + id + "`")
                    .ok();
        });
        assertThat(api.query(collection, "distinct-values(/r)")).isEqualTo("12");
    }
}
