package io.sapwood.labeling.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.labeling.write.Transaction;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.QueryOutcomes;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Reply;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Where an outcome goes: back to ingest-service, or as JSON to whoever streamed the update. */
final class Outcomes {
    private Outcomes() {}

    static ProducerRecord<byte[], byte[]> record(Transaction.Outcome outcome, int partition) {
        NodeEvent event = outcome.event();
        Reply reply = outcome.reply();
        if (!event.hasOrigin()) {
            return new ProducerRecord<>(Topics.REPLIES, partition, null, reply.toByteArray());
        }
        ObjectNode json = Json.object()
                .put("collection", orNull(event.getCollection()))
                .put("document", orNull(event.getDocument()))
                .put("id", orNull(event.getOrigin().getId()))
                .put("partition", event.getOrigin().getPartition())
                .put("offset", event.getOrigin().getOffset());
        if (reply.hasProblem()) {
            json.set("error", Json.of(reply.getProblem()));
        } else {
            boolean isQuery = event.hasQuery() || event.hasShardPart();
            json.setAll(isQuery ? QueryOutcomes.toJson(reply.getWritten()) : Json.of(reply.getWritten()));
        }
        if (reply.getParts() > 1) {
            json.put("parts", reply.getParts());
        }
        return new ProducerRecord<>(
                Topics.UPDATE_RESULTS,
                partition,
                Topics.key(event.getCollection(), event.getDocument()),
                json.toString().getBytes(UTF_8));
    }

    /** Tells every ingest-service that the uploads which began before this node event are forgotten. */
    static ProducerRecord<byte[], byte[]> restart(int partition, long offset) {
        Reply reply = Reply.newBuilder()
                .setFormat(Topics.EVENT_FORMAT)
                .setRestartedAt(offset)
                .build();
        return new ProducerRecord<>(Topics.REPLIES, partition, null, reply.toByteArray());
    }

    private static @Nullable String orNull(String text) {
        return text.isEmpty() ? null : text;
    }
}
