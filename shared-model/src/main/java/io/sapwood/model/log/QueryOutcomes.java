package io.sapwood.model.log;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import com.google.protobuf.ByteString;
import io.sapwood.model.json.Json;
import io.sapwood.model.wire.DocumentVersion;
import io.sapwood.model.wire.Written;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** What a query that was sent as an update is answered with. */
public final class QueryOutcomes {
    public static final int MAX_DOCUMENTS_TOLD = 1_000;

    private QueryOutcomes() {}

    /** The outcome of the whole, from those of its parts in several shards. */
    public static Written join(List<Written> parts) {
        return Written.newBuilder()
                .setToken(parts.stream()
                        .map(part -> Token.parse(part.getToken()))
                        .reduce(Token::and)
                        .orElseThrow()
                        .toString())
                .setChanged(parts.stream().mapToLong(Written::getChanged).sum())
                .addAllDocuments(parts.stream()
                        .flatMap(part -> part.getDocumentsList().stream())
                        .sorted(Comparator.comparing(
                                DocumentVersion::getDocumentBytes, ByteString.unsignedLexicographicalComparator()))
                        .limit(MAX_DOCUMENTS_TOLD)
                        .toList())
                .setItems(parts.stream().map(Written::getItems).collect(Collectors.joining()))
                .build();
    }

    public static ObjectNode toJson(Written written) {
        ObjectNode json = Json.object().put("token", written.getToken()).put("changed", written.getChanged());
        ArrayNode documents = json.putArray("documents");
        written.getDocumentsList()
                .forEach(each -> documents
                        .addObject()
                        .put("document", each.getDocument())
                        .put("version", each.getVersion()));
        return json.putRawValue("items", new RawValue(written.getItems().isEmpty() ? "[]" : written.getItems()));
    }
}
