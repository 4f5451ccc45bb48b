package io.sapwood.query.route;

import com.fasterxml.jackson.core.JsonGenerator;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.QueryEngine;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.NodeKind;
import io.sapwood.query.label.Labels;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.stream.LongStream;

/** The labels of selected nodes. */
final class LabelsRoute {
    private final Reads reads;
    private final QueryEngine engine;

    LabelsRoute(Reads reads, QueryEngine engine) {
        this.reads = reads;
        this.engine = engine;
    }

    void labels(Call call) {
        String name = call.name();
        Parameters parameters = new Parameters(call, "target", "namespaces", "limit", "offset");
        String target = parameters.optional("target");
        Map<String, String> namespaces = parameters.stringMap("namespaces");
        int limit = parameters.count("limit", Integer.MAX_VALUE);
        int offset = parameters.count("offset", 0);
        reads.document(call, parameters.after(), null, name, read -> {
            StoredDocument document = read.collection().open(name);
            LongStream selected = target == null
                    ? elementsAndTexts(document)
                    : Arrays.stream(engine.select(document, read.info().settings(), target, namespaces));
            PrimitiveIterator.OfLong positions = selected.filter(position -> position != Position.ROOT)
                    .skip(offset)
                    .iterator();
            Labels labels = new Labels(document);
            JsonGenerator json = Json.MAPPER.createGenerator(read.out());
            json.writeStartObject();
            json.writeArrayFieldStart("labels");
            for (int count = 0; count < limit && positions.hasNext(); count++) {
                json.writeTree(labels.of(positions.nextLong()));
            }
            json.writeEndArray();
            json.writeBooleanField("more", positions.hasNext());
            json.writeEndObject();
            json.writeRaw('\n');
            json.flush();
        });
    }

    private static LongStream elementsAndTexts(StoredDocument document) {
        return LongStream.iterate(0, position -> position < document.end(), document::next)
                .filter(position ->
                        document.kind(position) == NodeKind.ELEMENT || document.kind(position) == NodeKind.TEXT);
    }
}
