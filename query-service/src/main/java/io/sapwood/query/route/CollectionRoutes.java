package io.sapwood.query.route;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.xml.XmlWriter;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.query.replica.Replica;
import io.sapwood.store.Counts;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.verify.Verifier;
import java.util.List;
import java.util.OptionalLong;

/** Collections, and the lists and contents of their documents and resources. */
final class CollectionRoutes {
    private static final int DEFAULT_PAGE = 1_000;
    private static final int LARGEST_PAGE = 10_000;

    private final Reads reads;

    CollectionRoutes(Reads reads) {
        this.reads = reads;
    }

    void collections(Call call) {
        reads.anything(call, new Parameters(call).after(), (reading, out, cancellation) -> {
            ObjectNode json = Json.object();
            ArrayNode list = json.putArray("collections");
            reads.collections(call)
                    .forEach(info ->
                            list.add(describe(info, reading.snapshot(info).collection(info.id()))));
            out.write((json + "\n").getBytes(UTF_8));
        });
    }

    void collection(Call call) {
        reads.collection(call, new Parameters(call).after(), read -> {
            if (isWanted(call, OptionalLong.empty())) {
                read.send(describe(read.info(), read.collection()));
            }
        });
    }

    void documents(Call call) {
        Parameters parameters = new Parameters(call, "limit", "offset", "startAfter", "prefix", "at");
        int limit = Math.min(parameters.count("limit", DEFAULT_PAGE), LARGEST_PAGE);
        int offset = parameters.count("offset", 0);
        reads.collectionAt(call, parameters.after(), parameters.optional("at"), read -> {
            List<DocumentEntry> entries = read.collection()
                    .entries(parameters.string("prefix", ""), parameters.string("startAfter", ""))
                    .skip(offset)
                    .limit(limit + 1L)
                    .toList();
            ObjectNode json = Json.object();
            ArrayNode list = json.putArray("documents");
            entries.stream()
                    .limit(limit)
                    .forEach(entry -> list.addObject()
                            .put("name", entry.name())
                            .put("version", entry.head().getVersion())
                            .put("nodes", entry.head().getNodes()));
            read.send(json.put("more", entries.size() > limit));
        });
    }

    void document(Call call) {
        String name = call.name();
        Parameters parameters = new Parameters(call, "version", "at");
        OptionalLong wanted = parameters.version("version");
        if (wanted.isPresent() && parameters.optional("at") != null) {
            throw ErrorCode.BAD_REQUEST.error("Give \"version\" or \"at\", and not both.");
        }
        reads.document(call, parameters.after(), parameters.optional("at"), name, read -> {
            StoredDocument document = wanted.isPresent()
                    ? reads.timeline(read).open(name, wanted.getAsLong())
                    : read.collection().open(name);
            OptionalLong version = OptionalLong.of(document.entry().head().getVersion());
            call.head(new Call.Head(200, "application/xml; charset=utf-8", version));
            if (isWanted(call, version) && call.wantsBody()) {
                XmlWriter.writeDocument(document, read.out());
            }
        });
    }

    void resources(Call call) {
        reads.collection(call, new Parameters(call).after(), read -> {
            ObjectNode json = Json.object();
            ArrayNode list = json.putArray("resources");
            read.info()
                    .resources()
                    .forEach((name, content) ->
                            list.addObject().put("name", name).put("bytes", content.size()));
            read.send(json);
        });
    }

    void resource(Call call) {
        String name = call.name();
        reads.collection(call, new Parameters(call).after(), read -> {
            ByteString content = read.info().resources().get(name);
            if (content == null) {
                throw ErrorCode.RESOURCE_NOT_FOUND.error("The collection has no resource \"" + name + "\".");
            }
            call.head(Call.Head.of("application/octet-stream"));
            if (isWanted(call, OptionalLong.empty())) {
                content.writeTo(read.out());
            }
        });
    }

    void verify(Call call) {
        Parameters parameters = new Parameters(call, "document");
        reads.collection(call, parameters.after(), read -> {
            Verifier verifier =
                    new Verifier(read.collection(), Replica.indexers(read.info()), read.cancellation()::check);
            read.send(Json.MAPPER.valueToTree(verifier.run(parameters.optional("document"))));
        });
    }

    /** Applies the conditional headers to something that exists. False if the reply is now a 304. */
    private static boolean isWanted(Call call, OptionalLong version) {
        if (call.conditional().isNotModified(version)) {
            call.head(Call.Head.notModified(version));
            return false;
        }
        return true;
    }

    private static ObjectNode describe(CollectionInfo info, StoredCollection collection) {
        Counts counts = collection.counts();
        ObjectNode json = Json.object().put("name", info.name());
        json.set("settings", info.settings().toJson());
        return json.put("documents", counts.documents()).put("nodes", counts.nodes());
    }
}
