package io.sapwood.ingest.write;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CatalogWriter;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.condition.Conditional;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.DiskRoom;
import io.sapwood.model.log.Token;
import java.util.Map;
import java.util.Optional;

/** Writes to collections and their resources. Safe for any thread. Methods block on Kafka unless they say not. */
public final class CollectionAdmin {
    /** A collection after {@link #configure}. */
    public record Configured(CollectionInfo collection, boolean created) {}

    private final Catalog catalog;
    private final CatalogWriter writer;
    private final DiskRoom room;
    private final Limits limits;
    private final int partitions;

    public CollectionAdmin(Catalog catalog, CatalogWriter writer, DiskRoom room, Limits limits, int partitions) {
        this.partitions = partitions;
        this.room = room;
        this.limits = limits;
        this.catalog = catalog;
        this.writer = writer;
    }

    /** Does not block, and so may miss a collection that another process has just created. */
    public Optional<CollectionInfo> findKnown(String name) {
        return catalog.find(name);
    }

    public Optional<CollectionInfo> find(String name) {
        return writer.find(name);
    }

    public CollectionInfo require(String name) {
        return find(name).orElseThrow(() -> Catalog.notFound(name));
    }

    /** Covers every change to the catalog that has returned. Does not block. */
    public Token token() {
        return Token.ofCatalog(catalog.position());
    }

    /** Creates the collection, or changes it. The JSON overrides the settings that it has, and may be empty. */
    public synchronized Configured configure(String name, byte[] json, Conditional conditional) {
        room.require();
        JsonNode parsed = Json.parse(json);
        JsonNode given = parsed.isMissingNode() ? Json.object() : parsed;
        Optional<CollectionInfo> existing = find(name);
        conditional.checkWrite("collection", existing.isPresent());
        Settings wanted =
                existing.map(CollectionInfo::settings).orElse(Settings.DEFAULTS).with(given);
        if (wanted.shards() > partitions) {
            throw ErrorCode.BAD_SETTING.error(
                    "A shard is a partition of the log, so \"shards\" can be at most " + partitions + " here.");
        }
        CollectionInfo current = existing.orElseGet(() -> writer.createIfAbsent(name, wanted));
        return new Configured(writer.change(name, current.settings().with(given)), existing.isEmpty());
    }

    public synchronized void drop(String name, Conditional conditional) {
        require(name);
        conditional.checkWrite("collection", true);
        writer.drop(name);
    }

    /** Stores a resource, creating its collection if there is none, and tells whether the resource is new. */
    public synchronized boolean putResource(
            String collection, String name, ByteString content, Conditional conditional) {
        Optional<CollectionInfo> existing = find(collection);
        Map<String, ByteString> stored = existing.map(CollectionInfo::resources).orElse(Map.of());
        boolean isNew = !stored.containsKey(name);
        conditional.checkWrite("resource", !isNew);
        limits.check(Limit.RESOURCES, stored.size() + (isNew ? 1 : 0));
        limits.check(
                Limit.TOTAL_RESOURCE_BYTES,
                stored.values().stream().mapToLong(ByteString::size).sum()
                        - stored.getOrDefault(name, ByteString.EMPTY).size()
                        + content.size());
        room.require();
        writer.putResource(
                existing.orElseGet(() -> writer.createIfAbsent(collection, Settings.DEFAULTS)), name, content);
        return isNew;
    }

    public synchronized void deleteResource(String collection, String name, Conditional conditional) {
        CollectionInfo owner = require(collection);
        if (!owner.resources().containsKey(name)) {
            throw ErrorCode.RESOURCE_NOT_FOUND.error(
                    "Collection \"" + collection + "\" has no resource \"" + name + "\".");
        }
        conditional.checkWrite("resource", true);
        writer.putResource(owner, name, null);
    }

    /** Gives a first document an id to be staged under. The collection does not exist before {@link #fulfil}. */
    CollectionInfo reserve(String name) {
        room.require();
        return writer.reserveIfAbsent(name);
    }

    boolean fulfil(CollectionInfo reservation) {
        return writer.fulfil(reservation);
    }
}
