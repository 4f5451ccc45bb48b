package io.sapwood.query.route;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.edge.Endpoints;
import io.sapwood.edge.access.Right;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Fields;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.EventNotes;
import io.sapwood.model.log.NodeEvents;
import io.sapwood.model.log.Peek;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.query.replica.Reading;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Shows an operator what each partition has next, and has it skipped. Both need their right on all collections. */
public final class PartitionRoutes {
    private static final String ALL = "*";

    private final Cluster cluster;
    private final Reads reads;

    public PartitionRoutes(Cluster cluster, Reads reads) {
        this.cluster = cluster;
        this.reads = reads;
    }

    public void install(Endpoints endpoints) {
        endpoints.serve(Operation.LIST_PARTITIONS, this::list);
        endpoints.serve(Operation.SKIP_EVENT, this::skip);
    }

    private void list(Call call) {
        call.rights().require(Right.READ, ALL);
        reads.anything(call, new Parameters(call).after(), (reading, out, cancellation) -> {
            ObjectNode json = Json.object();
            ArrayNode list = json.putArray("partitions");
            for (int partition = 0; partition < cluster.partitions(); partition++) {
                list.add(describe(reading, partition));
            }
            out.write((json + "\n").getBytes(UTF_8));
        });
    }

    private void skip(Call call) {
        call.rights().require(Right.WRITE, ALL);
        reads.withBody(call, body -> {
            Fields fields = new Fields(body, "The request", ErrorCode.BAD_REQUEST, List.of("partition", "offset"));
            int partition = (int) fields.number("partition", 0, cluster.partitions() - 1, -1);
            long offset = fields.number("offset", 0, Long.MAX_VALUE, -1);
            if (partition < 0 || offset < 0) {
                throw ErrorCode.BAD_REQUEST.error("The request needs a \"partition\" and an \"offset\".");
            }
            reads.anything(call, null, (reading, out, cancellation) -> {
                ObjectNode json = describe(reading, partition);
                if (json.at("/next/offset").asLong(-1) != offset) {
                    throw ErrorCode.NO_MATCH.error(
                            "Partition " + partition + " is not waiting at event " + offset + ".");
                }
                EventNotes.SKIP.write(cluster, partition, new EventNotes.Note(offset, ""));
                out.write((json + "\n").getBytes(UTF_8));
            });
        });
    }

    private ObjectNode describe(Reading reading, int partition) {
        TopicPartition events = new TopicPartition(Topics.NODE_EVENTS, partition);
        long applied = reading.position(partition).firstNeeded();
        long end = cluster.endOffset(events);
        ObjectNode json = Json.object().put("partition", partition).put("waiting", 0);
        if (applied < end) {
            try (Peek peek = new Peek(cluster)) {
                peek.first(events, applied)
                        .ifPresent(
                                next -> json.put("waiting", end - next.offset()).set("next", describe(next)));
            }
        }
        return json;
    }

    private static ObjectNode describe(ConsumerRecord<byte[], byte[]> record) {
        NodeEvent event = NodeEvents.parse(record).orElse(NodeEvent.getDefaultInstance());
        String kind = switch (event.getBodyCase()) {
            case LOAD -> "load";
            case UPDATE, UPDATE_PART, QUERY, SHARD_PART -> "update";
            case DELETE, PURGE -> "delete";
            default -> "other";
        };
        return Json.object()
                .put("offset", record.offset())
                .put("kind", kind)
                .put("collection", event.getCollection())
                .put("document", event.getDocument())
                .put("ageSeconds", Math.max(0, System.currentTimeMillis() - record.timestamp()) / 1_000);
    }
}
