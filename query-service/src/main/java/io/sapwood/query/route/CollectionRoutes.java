package io.sapwood.query.route;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import io.sapwood.engine.xml.XmlWriter;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.http.Addresses;
import io.sapwood.model.json.Json;
import io.sapwood.store.Counts;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.List;

/** Collections, and the lists and contents of their documents and resources. */
final class CollectionRoutes {
    private static final int DEFAULT_PAGE = 1_000;
    private static final int LARGEST_PAGE = 10_000;

    private final Reads reads;

    CollectionRoutes(Reads reads) {
        this.reads = reads;
    }

    void collections(RoutingContext context) {
        reads.snapshot(context, new Parameters(context).after(), (snapshot, out, cancellation) -> {
            ObjectNode json = Json.object();
            ArrayNode list = json.putArray("collections");
            reads.catalog().all().forEach(info -> list.add(describe(info, snapshot.collection(info.id()))));
            out.write((json + "\n").getBytes(UTF_8));
        });
    }

    void collection(RoutingContext context) {
        reads.collection(
                context, new Parameters(context).after(), read -> read.send(describe(read.info(), read.collection())));
    }

    void documents(RoutingContext context) {
        Parameters parameters = new Parameters(context, "limit", "offset", "startAfter", "prefix");
        int limit = Math.min(parameters.count("limit", DEFAULT_PAGE), LARGEST_PAGE);
        int offset = parameters.count("offset", 0);
        reads.collection(context, parameters.after(), read -> {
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

    void document(RoutingContext context) {
        String name = Addresses.name(context);
        reads.collection(context, new Parameters(context).after(), read -> {
            StoredDocument document = read.collection().open(name);
            String tag = "\"" + document.entry().head().getVersion() + "\"";
            HttpServerResponse response =
                    asData(context, "application/xml; charset=utf-8").putHeader(HttpHeaders.ETAG, tag);
            if (context.request().method().equals(HttpMethod.HEAD)) {
                response.setChunked(true);
            } else {
                XmlWriter.writeDocument(document, read.out());
            }
        });
    }

    void resources(RoutingContext context) {
        reads.collection(context, new Parameters(context).after(), read -> {
            ObjectNode json = Json.object();
            ArrayNode list = json.putArray("resources");
            read.info()
                    .resources()
                    .forEach((name, content) ->
                            list.addObject().put("name", name).put("bytes", content.size()));
            read.send(json);
        });
    }

    void resource(RoutingContext context) {
        String name = Addresses.name(context);
        reads.collection(context, new Parameters(context).after(), read -> {
            ByteString content = read.info().resources().get(name);
            if (content == null) {
                throw ErrorCode.RESOURCE_NOT_FOUND.error("The collection has no resource \"" + name + "\".");
            }
            asData(context, "application/octet-stream");
            content.writeTo(read.out());
        });
    }

    /** A browser would otherwise run the scripts of a stored XHTML or SVG document as this server's own. */
    private static HttpServerResponse asData(RoutingContext context, String type) {
        return context.response()
                .putHeader(HttpHeaders.CONTENT_TYPE, type)
                .putHeader("Content-Security-Policy", "sandbox; default-src 'none'; style-src 'unsafe-inline'")
                .putHeader("X-Content-Type-Options", "nosniff");
    }

    private static ObjectNode describe(CollectionInfo info, StoredCollection collection) {
        Counts counts = collection.counts();
        ObjectNode json = Json.object().put("name", info.name());
        json.set("settings", info.settings().toJson());
        return json.put("documents", counts.documents()).put("nodes", counts.nodes());
    }
}
