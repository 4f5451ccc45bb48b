package io.sapwood.ingest.route;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.edge.call.WriteReply;
import io.sapwood.ingest.write.CollectionAdmin;
import io.sapwood.ingest.write.ZipBatch;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.QueryOutcomes;
import io.sapwood.model.log.Token;
import io.sapwood.model.wire.Written;
import java.util.List;
import java.util.OptionalLong;

/** The JSON with which writes are answered. */
final class WriteReplies {
    private WriteReplies() {}

    static WriteReply ofDocument(Written written) {
        return new WriteReply(
                written.getCreated() ? 201 : 200, Json.of(written), OptionalLong.of(written.getVersion()));
    }

    static WriteReply ofQuery(Written written) {
        return new WriteReply(200, QueryOutcomes.toJson(written), OptionalLong.empty());
    }

    static WriteReply ofDeletion(Written written) {
        return new WriteReply(200, Json.of(written), OptionalLong.empty());
    }

    static WriteReply ofCollection(CollectionAdmin.Configured result, Token token) {
        ObjectNode body = Json.object().put("name", result.collection().name());
        body.set("settings", result.collection().settings().toJson());
        return of(result.created(), body, token);
    }

    /** The token covers every document that was stored, and the catalog up to the given one. */
    static WriteReply ofBatch(List<ZipBatch.Outcome> outcomes, Token start) {
        ObjectNode body = Json.object();
        ArrayNode documents = body.putArray("documents");
        Token token = start;
        for (ZipBatch.Outcome outcome : outcomes) {
            ObjectNode document = documents.addObject().put("name", outcome.name());
            Written written = outcome.written();
            if (written == null) {
                document.set("error", Json.of(requireNonNull(outcome.error()).toProblem()));
                continue;
            }
            document.put("version", written.getVersion());
            if (written.getUnchanged()) {
                document.put("unchanged", true);
            }
            written.getWarningsList()
                    .forEach(warning -> document.withArrayProperty("warnings").add(warning));
            token = token.and(Token.parse(written.getToken()));
        }
        return of(false, body, token);
    }

    static WriteReply of(boolean created, ObjectNode body, Token token) {
        return new WriteReply(created ? 201 : 200, body.put("token", token.toString()), OptionalLong.empty());
    }
}
