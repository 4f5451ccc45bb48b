package io.sapwood.model.catalog;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import io.sapwood.model.log.Worker;
import io.sapwood.model.wire.CatalogKey;
import io.sapwood.model.wire.CatalogValue;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The collections, as of the newest record of the catalog topic that this process has read. Safe for any thread.
 *
 * <p>The topic has one partition and is compacted. Its order settles races: of the living collections with one name,
 * the one created first counts, and the creator of any other removes it again.
 *
 * <p>A collection may be reserved before it is created. It then has an id and is found by that, but not by its name.
 */
public final class Catalog implements AutoCloseable {
    static final int FORMAT = 3;

    /** Only settings with history need the newest format, so an upgrade that sets none can be undone. */
    static final int FORMAT_WITHOUT_HISTORY = 2;

    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Map<Long, CollectionInfo> byId = new HashMap<>();

    /** And then by the offset of their creation. */
    private final Map<String, TreeMap<Long, CollectionInfo>> byName = new TreeMap<>();

    /** By id. */
    private final TreeMap<Long, CollectionInfo> reserved = new TreeMap<>();

    /** By nonce. After compaction a resource may be read before its collection. */
    private final Map<Long, Shelf> resources = new HashMap<>();

    /** The resources of one collection. Their version is the offset of the last record that changed them. */
    private static final class Shelf {
        final Map<String, ByteString> contents = new ConcurrentSkipListMap<>();
        volatile Library library = new Library(Library.NONE.version(), Collections.unmodifiableMap(contents));
    }

    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Worker follower;
    private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
    private volatile long position;

    /** Returns once the catalog is as new as the topic was at the call. */
    public Catalog(Cluster cluster) {
        TopicPartition partition = Topics.CATALOG_PARTITION;
        consumer = cluster.consumer("catalog", Map.of());
        consumer.assign(List.of(partition));
        consumer.seekToBeginning(List.of(partition));
        long end = cluster.endOffset(partition);
        while (consumer.position(partition) < end) {
            poll(partition);
        }
        follower = Worker.start("catalog", () -> poll(partition), consumer::wakeup);
    }

    public synchronized Optional<CollectionInfo> find(String name) {
        return Optional.ofNullable(byName.get(name))
                .map(rivals -> rivals.firstEntry().getValue());
    }

    public CollectionInfo require(String name) {
        return find(name).orElseThrow(() -> notFound(name));
    }

    public static SapwoodException notFound(String name) {
        return ErrorCode.COLLECTION_NOT_FOUND.error(
                "There is no collection \"" + name + "\". Storing a document creates it.");
    }

    /** The collection with this id, or nothing if it has been dropped. Waits if its creation is yet to be read. */
    public synchronized Optional<CollectionInfo> byId(long id) {
        await(id + 1);
        return Optional.ofNullable(byId.get(id));
    }

    /** Whether an earlier collection has its name, so that no reader would ever find what is written to it. */
    public synchronized boolean isOutranked(CollectionInfo collection) {
        return !reserved.containsKey(collection.id())
                && find(collection.name())
                        .filter(first -> first.createdAt() < collection.createdAt())
                        .isPresent();
    }

    /** In name order. */
    public synchronized List<CollectionInfo> all() {
        return byName.values().stream()
                .map(rivals -> rivals.firstEntry().getValue())
                .toList();
    }

    /** The offset of the next record to read. */
    public long position() {
        return position;
    }

    /** Runs the listener, on the catalog's thread, whenever the position may have moved. */
    public void onChange(Runnable listener) {
        listeners.add(listener);
    }

    /** Waits until {@link #position} has reached the given one. */
    public void await(long wanted) {
        awaitUntil(() -> position >= wanted);
    }

    /** A position at which the collection is found by its name, or has been dropped. Waits while it is only reserved. */
    public synchronized long awaitCreation(long id) {
        awaitUntil(() -> !reserved.containsKey(id));
        return byId(id).map(CollectionInfo::createdAt).orElse(id) + 1;
    }

    private synchronized void awaitUntil(BooleanSupplier condition) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            long leftNanos = deadline - System.nanoTime();
            if (leftNanos <= 0) {
                throw ErrorCode.UNAVAILABLE.error("The catalog of collections is behind. Check that Kafka is up.");
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, leftNanos);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw ErrorCode.UNAVAILABLE.error("The server is stopping.");
            }
        }
    }

    synchronized List<CollectionInfo> rivals(String name) {
        return List.copyOf(byName.getOrDefault(name, new TreeMap<>()).values());
    }

    /** Oldest first. */
    synchronized List<CollectionInfo> reservations(String name) {
        return reserved.values().stream()
                .filter(info -> info.name().equals(name))
                .toList();
    }

    /** Stays before a record that it cannot read: to pass it would be to take a collection for absent. */
    private void poll(TopicPartition partition) {
        ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofSeconds(1));
        long next = consumer.position(partition);
        synchronized (this) {
            for (ConsumerRecord<byte[], byte[]> record : records) {
                try {
                    apply(record);
                } catch (InvalidProtocolBufferException e) {
                    consumer.seek(partition, record.offset());
                    throw new FormatException.Corrupt("Catalog record " + record.offset() + ": " + e.getMessage());
                } catch (RuntimeException e) {
                    consumer.seek(partition, record.offset());
                    throw e;
                }
            }
            position = next;
            notifyAll();
        }
        listeners.forEach(Runnable::run);
    }

    private void apply(ConsumerRecord<byte[], byte[]> record) throws InvalidProtocolBufferException {
        CatalogKey key = CatalogKey.parseFrom(record.key());
        CatalogValue value = record.value() == null ? null : CatalogValue.parseFrom(record.value());
        if (value != null) {
            FormatException.checkVersion("The catalog", value.getFormat(), FORMAT);
        }
        if (!key.getResource().isEmpty()) {
            applyResource(key, value, record.offset());
            return;
        }
        Optional<CollectionInfo> old = Stream.of(rivals(key.getCollection()), reservations(key.getCollection()))
                .flatMap(List::stream)
                .filter(info -> info.nonce() == key.getNonce())
                .findAny();
        if (value == null) {
            old.ifPresent(this::remove);
            return;
        }
        long id = value.hasCollectionId() ? value.getCollectionId() : record.offset();
        Settings settings = Settings.ofCatalog(value.getSettings());
        long createdAt = old.filter(known -> !reserved.containsKey(id))
                .map(CollectionInfo::createdAt)
                .orElse(value.hasCreatedAt() ? value.getCreatedAt() : value.hasReserved() ? record.offset() : id);
        CollectionInfo info = new CollectionInfo(
                id, createdAt, key.getCollection(), key.getNonce(), settings, resourcesOf(key.getNonce()));
        byId.put(id, info);
        if (value.getReserved()) {
            reserved.put(id, info);
        } else {
            reserved.remove(id);
            byName.computeIfAbsent(info.name(), name -> new TreeMap<>()).put(createdAt, info);
        }
    }

    private void remove(CollectionInfo collection) {
        byId.remove(collection.id());
        reserved.remove(collection.id());

        resources.remove(collection.nonce());
        byName.computeIfPresent(collection.name(), (name, rivals) -> {
            rivals.remove(collection.createdAt());
            return rivals.isEmpty() ? null : rivals;
        });
    }

    private void applyResource(CatalogKey key, @Nullable CatalogValue value, long offset) {
        Shelf shelf = value == null ? resources.get(key.getNonce()) : shelfOf(key.getNonce());
        if (shelf != null) {
            shelf.contents.compute(key.getResource(), (name, old) -> value == null ? null : value.getResource());
            shelf.library = new Library(offset, shelf.library.resources());
        }
    }

    private Supplier<Library> resourcesOf(long nonce) {
        Shelf shelf = shelfOf(nonce);
        return () -> shelf.library;
    }

    private Shelf shelfOf(long nonce) {
        return resources.computeIfAbsent(nonce, absent -> new Shelf());
    }

    @Override
    public void close() {
        follower.close();
        consumer.close();
    }
}
