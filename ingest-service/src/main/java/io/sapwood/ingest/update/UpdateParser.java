package io.sapwood.ingest.update;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.xml.XmlCharacters;
import io.sapwood.ingest.xml.XmlParser;
import io.sapwood.model.catalog.Names;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Fields;
import io.sapwood.model.json.Json;
import io.sapwood.model.wire.Update;
import io.sapwood.model.wire.UpdateQuery;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Checks the JSON of an update and makes its message. Targets are left to the labeler. Safe for any thread.
 *
 * <p>An error names its operation. Its position is inside the {@code xml} if that is at fault, and otherwise where
 * the operation starts in the JSON.
 */
public final class UpdateParser {
    private static final List<String> FIELDS = List.of("ops", "namespaces", "variables");

    /** What a query has beside the fields of an update in JSON. */
    static final List<String> QUERY_FIELDS = List.of("query", "dryRun", "atomic");

    private static final int MAX_QUERY_BYTES = 4 << 20;

    private final Limits limits;
    private final XmlParser xml;

    public UpdateParser(Limits limits, XmlParser xml) {
        this.limits = limits;
        this.xml = xml;
    }

    public Update parse(byte[] json) {
        return parse(json, fields(json, tree(json), FIELDS));
    }

    /** The body of a request with XQuery. The text is left to the labeler. */
    public UpdateQueryParser parseQuery(byte[] json) {
        List<String> known = Stream.concat(QUERY_FIELDS.stream(), Stream.of("document", "variables", "namespaces"))
                .toList();
        return query(new Fields(tree(json), "The update request", ErrorCode.BAD_REQUEST, known));
    }

    static UpdateQueryParser query(Fields request) {
        UpdateQuery query = UpdateQuery.newBuilder()
                .setText(request.string("query"))
                .putAllNamespaces(new TreeMap<>(request.stringMap("namespaces")))
                .setVariables(variables(request))
                .setDryRun(request.bool("dryRun", false))
                .setPerShard(!request.bool("atomic", true))
                .build();
        if (query.getSerializedSize() > MAX_QUERY_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.error("The query and its variables are over the limit of 4 MiB.");
        }
        return new UpdateQueryParser(query, request.has("document") ? Names.checkPath(request.string("document")) : "");
    }

    private static String variables(Fields request) {
        JsonNode variables = request.object("variables");

        return variables.isEmpty() ? "" : Json.ascii(variables);
    }

    /** The JSON as a tree, which takes many times the memory of its bytes if they are mostly brackets. */
    JsonNode tree(byte[] json) {
        limits.check(Limit.UPDATE_BYTES, json.length);
        if (json.length > limits.get(Limit.UPDATE_TOKENS)) {
            limits.check(Limit.UPDATE_TOKENS, JsonScan.countTokens(json));
        }
        return Json.parse(json);
    }

    static Fields fields(byte[] json, JsonNode tree, List<String> known) {
        try {
            return new Fields(tree, "An update", ErrorCode.BAD_OPERATION, known);
        } catch (SapwoodException e) {
            throw JsonScan.place(e, json, "");
        }
    }

    Update parse(byte[] json, Fields request) {
        String pointer = "/namespaces";
        try {
            Map<String, String> namespaces = namespaces(request);
            pointer = "/ops";
            List<JsonNode> operations = request.array("ops");
            // No operations are a slip, unless this is the diff of two equal versions.
            if (operations.isEmpty() && !request.has("namespaces")) {
                throw ErrorCode.BAD_OPERATION.error("\"ops\" is empty. An update needs at least one operation.");
            }
            Update.Builder update =
                    Update.newBuilder().putAllNamespaces(namespaces).setVariables(variables(request));
            OperationParser parser = new OperationParser(limits, xml, namespaces);
            for (int i = 0; i < operations.size(); i++) {
                try {
                    update.addOperations(parser.parse(operations.get(i)));
                } catch (SapwoodException e) {
                    pointer = "/ops/" + i;
                    throw e.within("Operation " + (i + 1));
                }
            }
            return update.build();
        } catch (SapwoodException e) {
            throw e.line() > 0 ? e : JsonScan.place(e, json, pointer);
        }
    }

    /** Sorted, so that a request's fingerprint does not depend on their order. */
    private Map<String, String> namespaces(Fields request) {
        Map<String, String> namespaces = new TreeMap<>(request.stringMap("namespaces"));
        namespaces.forEach((prefix, uri) -> {
            limits.check(Limit.NAME_CHARS, Math.max(prefix.length(), uri.length()));
            if (!prefix.isEmpty() && !XmlCharacters.isNcName(prefix)) {
                throw ErrorCode.BAD_OPERATION.error("\"" + prefix + "\" in \"namespaces\" is not a legal prefix.");
            }
            XmlCharacters.checkBinding(prefix, uri, ErrorCode.BAD_OPERATION);
        });
        return namespaces;
    }
}
