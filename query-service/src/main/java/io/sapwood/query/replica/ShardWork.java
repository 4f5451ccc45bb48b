package io.sapwood.query.replica;

import io.sapwood.engine.Cancellation;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.json.Json;
import io.sapwood.store.StoredCollection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Has each shard of a collection do a task on its own documents, at the moment that a {@link Reading} sees. */
public interface ShardWork {
    /** What is done. The replica that holds a shard has a {@link Handler} for each. */
    enum Kind {
        QUERY,
        WORD_COUNTS,
        SEARCH,
        JOIN
    }

    /** Does a task on one shard. */
    interface Handler {
        byte[] answer(byte[] task, CollectionInfo collection, StoredCollection shard, Cancellation cancellation)
                throws IOException;
    }

    /** The answers, in the order of the shards. It blocks, and throws the failure of any. */
    List<byte[]> ask(Kind kind, byte[] task);

    /** The same for a task and answers in JSON. */
    default <T> List<T> ask(Kind kind, Object task, Class<T> type) throws IOException {
        List<T> answers = new ArrayList<>();
        for (byte[] answer : ask(kind, Json.MAPPER.writeValueAsBytes(task))) {
            answers.add(Json.MAPPER.readValue(answer, type));
        }
        return answers;
    }
}
