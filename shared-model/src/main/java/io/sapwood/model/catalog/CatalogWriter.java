package io.sapwood.model.catalog;

import com.google.protobuf.ByteString;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Pulse;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.CatalogKey;
import io.sapwood.model.wire.CatalogValue;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Changes the catalog. Each method blocks until the change is durable and in the given {@link Catalog}. */
public final class CatalogWriter implements AutoCloseable {
    /** A nonce is also the secret behind the forms of a collection's pages. */
    private static final SecureRandom NONCES = new SecureRandom();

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
        return create(
                name,
                settings,
                catalog.reservations(name).stream()
                        .findFirst()
                        .filter(reservation ->
                                reservation.settings().conflictsWith(settings).isEmpty()));
    }

    /**
     * The collection of this name, or else a reservation with the default settings. All who ask get the same one. None of them
     * gives it back, as another may be using it: it costs one record, and serves the next who asks.
     */
    public synchronized CollectionInfo reserveIfAbsent(String name) {
        if (find(name).isEmpty() && catalog.reservations(name).isEmpty()) {
            write(name, NONCES.nextLong(), "", value(Settings.DEFAULTS).setReserved(true));
        }
        // In this order, one that is created in between is seen.
        Optional<CollectionInfo> reservation =
                catalog.reservations(name).stream().findFirst();
        return catalog.find(name).or(() -> reservation).orElseThrow(() -> Catalog.notFound(name));
    }

    /** Creates a reserved collection, unless that has been done. False if it has been dropped, or another has its name. */
    public synchronized boolean fulfil(CollectionInfo reservation) {
        String name = reservation.name();
        return find(name)
                .or(() -> catalog.byId(reservation.id()).map(held -> create(name, held.settings(), Optional.of(held))))
                .filter(winner -> winner.id() == reservation.id())
                .isPresent();
    }

    /** Once the name has a collection, no reservation can become it, so those that are left are removed. */
    private CollectionInfo create(String name, Settings settings, Optional<CollectionInfo> reservation) {
        long nonce = reservation.map(CollectionInfo::nonce).orElseGet(NONCES::nextLong);
        CatalogValue.Builder value = value(settings);
        reservation.ifPresent(held -> value.setCollectionId(held.id()).setReserved(false));
        write(name, nonce, "", value);
        CollectionInfo winner = catalog.require(name);
        if (winner.nonce() != nonce) {
            write(name, nonce, "", null);
        }
        catalog.reservations(name).forEach(unused -> write(name, unused.nonce(), "", null));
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
                    value(settings).setCollectionId(collection.id()).setCreatedAt(collection.createdAt()));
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

    private static CatalogValue.Builder value(Settings settings) {
        return value().setFormat(settings.history().isOn() ? Catalog.FORMAT : Catalog.FORMAT_WITHOUT_HISTORY)
                .setSettings(settings.toJson().toString());
    }

    private static CatalogValue.Builder value() {
        return CatalogValue.newBuilder().setFormat(Catalog.FORMAT_WITHOUT_HISTORY);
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
