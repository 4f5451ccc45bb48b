package io.sapwood.model.catalog;

import com.google.protobuf.ByteString;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Pulse;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.CatalogKey;
import io.sapwood.model.wire.CatalogValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Changes the catalog. Each method blocks until the change is durable and in the given {@link Catalog}. */
public final class CatalogWriter implements AutoCloseable {
    private final Cluster cluster;
    private final Catalog catalog;
    private final Pulse pulse;
    private final KafkaProducer<byte[], byte[]> producer;

    public CatalogWriter(Cluster cluster, Catalog catalog, Pulse pulse) {
        this.pulse = pulse;
        this.cluster = cluster;
        this.catalog = catalog;
        producer = cluster.producer(
                "catalog",
                Map.of(
                        ProducerConfig.COMPRESSION_TYPE_CONFIG,
                        "zstd",
                        ProducerConfig.MAX_BLOCK_MS_CONFIG,
                        10_000,
                        ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                        10_000,
                        ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                        15_000));
    }

    /** Looks in the topic itself if the name is not known here, since another process may just have created it. */
    public Optional<CollectionInfo> find(String name) {
        return catalog.find(name).or(() -> {
            pulse.require(Topics.CATALOG_PARTITION);
            catalog.await(cluster.endOffset(Topics.CATALOG_PARTITION));
            return catalog.find(name);
        });
    }

    /** The collection of this name, created with these settings if there is none. */
    public synchronized CollectionInfo createIfAbsent(String name, Settings settings) {
        Optional<CollectionInfo> existing = find(name);
        if (existing.isPresent()) {
            return existing.get();
        }
        long nonce = ThreadLocalRandom.current().nextLong();
        write(name, nonce, "", value().setSettings(settings.toJson().toString()));
        CollectionInfo winner = catalog.require(name);
        if (winner.nonce() != nonce) {
            write(name, nonce, "", null);
        }
        return winner;
    }

    /** Changes those settings that can change, and refuses if any other differs. */
    public synchronized CollectionInfo change(String name, Settings settings) {
        CollectionInfo collection = catalog.require(name);
        List<String> fixed = collection.settings().conflictsWith(settings);
        if (!fixed.isEmpty()) {
            throw ErrorCode.SETTINGS_CONFLICT.error("Collection \"" + name + "\" exists, and cannot change "
                    + String.join(", ", fixed) + ". Load its documents into a new collection with these settings.");
        }
        if (!settings.equals(collection.settings())) {
            write(
                    name,
                    collection.nonce(),
                    "",
                    value().setCollectionId(collection.id())
                            .setSettings(settings.toJson().toString()));
        }
        return catalog.require(name);
    }

    /** Drops the collection and its resources. The labelers then sweep its documents. */
    public synchronized void drop(String name) {
        List<CollectionInfo> rivals = new ArrayList<>(catalog.rivals(name));
        Collections.reverse(rivals);
        for (CollectionInfo collection : rivals) {
            List<String> resources = List.copyOf(collection.resources().keySet());
            write(name, collection.nonce(), "", null);
            resources.forEach(resource -> write(name, collection.nonce(), resource, null));
        }
    }

    /** Stores a resource, or removes it if the content is null. */
    public void putResource(CollectionInfo collection, String name, @Nullable ByteString content) {
        write(collection.name(), collection.nonce(), name, content == null ? null : value().setResource(content));
    }

    private static CatalogValue.Builder value() {
        return CatalogValue.newBuilder().setFormat(Catalog.FORMAT);
    }

    private void write(String collection, long nonce, String resource, CatalogValue.@Nullable Builder value) {
        CatalogKey key = CatalogKey.newBuilder()
                .setCollection(collection)
                .setNonce(nonce)
                .setResource(resource)
                .build();
        byte[] bytes = value == null ? null : value.build().toByteArray();
        ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(Topics.CATALOG, 0, key.toByteArray(), bytes);
        pulse.require(Topics.CATALOG_PARTITION);
        try {
            catalog.await(Cluster.await(producer.send(record)).offset() + 1);
        } catch (KafkaException | SapwoodException e) {
            throw ErrorCode.OUTCOME_UNKNOWN.error(
                    "Kafka did not confirm the change, which may yet take effect. It is safe to repeat. "
                            + e.getMessage());
        }
    }

    @Override
    public void close() {
        producer.close(Cluster.CLOSE_TIMEOUT);
    }
}
