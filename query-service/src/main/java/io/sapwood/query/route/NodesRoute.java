package io.sapwood.query.route;

import com.fasterxml.jackson.core.JsonGenerator;
import io.sapwood.edge.call.Call;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.query.browse.NodeDescriptions;
import io.sapwood.query.browse.NodeWindow;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.List;
import java.util.OptionalLong;

/** A window of a document's nodes, and the place of one of them. */
final class NodesRoute {
    private static final int DEFAULT_PAGE = 100;
    private static final int LARGEST_PAGE = 10_000;

    private final Reads reads;

    NodesRoute(Reads reads) {
        this.reads = reads;
    }

    void nodes(Call call) {
        String name = call.name();
        Parameters parameters = new Parameters(call, "parent", "node", "offset", "before", "limit", "xml", "version");
        OptionalLong parent = number(parameters, "parent");
        OptionalLong node = number(parameters, "node");
        OptionalLong offset = number(parameters, "offset");
        OptionalLong version = parameters.version("version");
        int before = Math.min(parameters.count("before", 0), LARGEST_PAGE);
        int limit = Math.min(parameters.count("limit", DEFAULT_PAGE), LARGEST_PAGE);
        boolean withXml = parameters.flag("xml");
        if (node.isPresent() && offset.isPresent()) {
            throw ErrorCode.BAD_REQUEST.error("Give \"node\" or \"offset\", and not both.");
        }
        reads.document(call, parameters.after(), null, name, read -> {
            StoredDocument document = version.isPresent()
                    ? reads.timeline(read).open(name, version.getAsLong())
                    : read.collection().open(name);
            NodeWindow window =
                    new NodeWindow(document, parent.isPresent() ? find(document, parent.getAsLong()) : Position.NONE);
            long wanted = offset.isPresent()
                    ? NodeWindow.positionAt(document, offset.getAsLong())
                    : find(document, node.orElse(0));
            long focus = window.nodeAt(wanted);
            long first = window.back(focus, before);
            NodeDescriptions descriptions = new NodeDescriptions(document);

            JsonGenerator json = Json.MAPPER.createGenerator(read.out());
            json.writeStartObject();
            json.writeArrayFieldStart("nodes");
            long next = first;
            for (int count = 0; count < limit && window.has(next); count++, next = window.next(next)) {
                read.cancellation().check();
                json.writeTree(descriptions.of(next));
            }
            json.writeEndArray();
            if (window.has(next)) {
                json.writeNumberField("next", document.publicId(document.id(next)));
            }
            json.writeBooleanField("earlier", window.hasBefore(first));
            json.writePOJOField("path", window.has(first) ? descriptions.pathTo(first) : List.of());
            json.writeNumberField("offset", NodeWindow.offsetOf(document, focus));
            json.writeNumberField("total", NodeWindow.offsetOf(document, document.end()));
            json.writeNumberField("version", document.entry().head().getVersion());
            String xml = withXml ? descriptions.xml(wanted == Position.ROOT ? wanted : focus) : null;
            if (xml != null) {
                json.writeStringField("xml", xml);
            }
            json.writeEndObject();
            json.writeRaw('\n');
            json.flush();
        });
    }

    private static long find(StoredDocument document, long id) {
        long position = document.positionOfPublicId(id);
        if (position == Position.NONE) {
            throw ErrorCode.NO_MATCH.error("Version " + document.entry().head().getVersion() + " of \""
                    + document.name() + "\" has no node " + id + ".");
        }
        return position;
    }

    /** Ids and offsets can exceed an int. */
    private static OptionalLong number(Parameters parameters, String name) {
        String value = parameters.optional(name);
        if (value != null && !value.matches("\\d{1,18}")) {
            throw ErrorCode.BAD_REQUEST.error("\"" + name + "\" must be a whole number from 0, not \"" + value + "\".");
        }
        return value == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(value));
    }
}
