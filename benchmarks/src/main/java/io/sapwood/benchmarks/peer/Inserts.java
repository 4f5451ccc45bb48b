package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.client.Json;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Inserts small elements, each with a word of its own, at one target after another. Any thread may call it. */
final class Inserts {
    static final String ELEMENT = "added-note";

    private final KeyedPaths targets;
    private final AtomicLong made = new AtomicLong();
    private volatile Consumer<String> listener = word -> {};

    Inserts(KeyedPaths targets) {
        this.targets = targets;
    }

    /** Has the word of each insert handed over as soon as that is answered. */
    void onAnswer(Consumer<String> newListener) {
        listener = newListener;
    }

    /** Returns the new word. */
    String insert(MeasuredServer.Session session) throws IOException {
        String word = nextWord();
        session.insert(targets.document(), targets.next(), element(word));
        listener.accept(word);
        return word;
    }

    /** The next insert as a record for Sapwood's topic of updates. */
    Json record(String collection) {
        return new Json(Map.of(
                "collection", collection,
                "document", targets.document(),
                "ops", SapwoodDatabase.insertion(targets.next(), "last", element(nextWord()))));
    }

    /** Checks that the database holds every insert made so far, and each once. */
    void verify(MeasuredServer database, Answers answers) throws IOException {
        try (MeasuredServer.Session session = database.connect()) {
            long found = Long.parseLong(new String(session.query("count(//" + ELEMENT + ")"), UTF_8).strip());
            answers.expect("the inserted elements in " + database.process().name(), made.get(), found);
        }
    }

    private String nextWord() {
        return "qzx" + made.incrementAndGet();
    }

    private static String element(String word) {
        return "<" + ELEMENT + ">" + word + "</" + ELEMENT + ">";
    }
}
