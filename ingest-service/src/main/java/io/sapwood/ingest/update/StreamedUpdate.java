package io.sapwood.ingest.update;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.catalog.Names;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Fields;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Update;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the records of the updates topic: the JSON of an update, with its address and conditions as fields. */
public final class StreamedUpdate {
    private static final List<String> FIELDS =
            List.of("collection", "document", "ops", "namespaces", "id", "ifMatch", "idempotencyKey", "variables");
    private static final List<String> QUERY_FIELDS = Stream.concat(
                    FIELDS.stream().filter(field -> !field.equals("ops")), UpdateParser.QUERY_FIELDS.stream())
            .toList();
    private static final int MAX_ID_CHARS = 1_024;

    /** A record becomes one event, which has to fit a record too. */
    private static final int MAX_UPDATE_BYTES = Topics.MAX_RECORD_BYTES - (1 << 20);

    private final UpdateParser updates;

    public StreamedUpdate(UpdateParser updates) {
        this.updates = updates;
    }

    /**
     * Fills in the event's address, conditions and update or query, and its origin's id. If the record is refused, the event
     * still has as much of its address and id as could be read.
     */
    public void read(byte @Nullable [] record, NodeEvent.Builder event) {
        if (record == null) {
            throw ErrorCode.MALFORMED_JSON.error("The record has no value. It must be the JSON of an update.");
        }
        JsonNode tree = updates.tree(record);
        event.setCollection(label(tree.path("collection"))).setDocument(label(tree.path("document")));
        event.getOriginBuilder().setId(label(tree.path("id")));

        boolean isQuery = tree.has("query");
        Fields fields = UpdateParser.fields(record, tree, isQuery ? QUERY_FIELDS : FIELDS);
        Names.checkCollection(fields.string("collection"));
        if (!isQuery) {
            Names.checkPath(fields.string("document"));
        }
        if (fields.has("id") && !isLabel(tree.get("id"))) {
            throw ErrorCode.BAD_OPERATION.error(
                    "\"id\" must be a whole number, or a string of at most " + MAX_ID_CHARS + " characters.");
        }
        String ifMatch = tree.path("ifMatch").isIntegralNumber()
                ? tree.get("ifMatch").asText()
                : fields.optionalString("ifMatch");
        Conditions conditions = ConditionParser.of(ifMatch, null, fields.optionalString("idempotencyKey"));
        if (isQuery) {
            UpdateQueryParser query = UpdateParser.query(fields);
            event.setConditions(query.seal(conditions)).setQuery(query.query());
            return;
        }
        Update update = updates.parse(record, fields);
        if (update.getSerializedSize() > MAX_UPDATE_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.error(
                    "The update is over the limit of 7 MiB for one that comes through Kafka. Split it, or send it over HTTP.");
        }
        event.setUpdate(update).setConditions(ConditionParser.sealed(conditions, NodeEvent.BodyCase.UPDATE, update));
    }

    private static String label(JsonNode value) {
        return isLabel(value) ? value.asText() : "";
    }

    private static boolean isLabel(JsonNode value) {
        return (value.isTextual() || value.isIntegralNumber()) && value.asText().length() <= MAX_ID_CHARS;
    }
}
