package io.sapwood.labeling.prepare;

import io.sapwood.engine.Cancellation;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import io.sapwood.store.Snapshot;
import io.sapwood.store.follow.LogCopy;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Gives a labeler the shards of a collection that others write. Safe for any thread. */
public final class AllShards implements AutoCloseable {
    /** For so long after it has needed them, a labeler keeps up with the partitions of others. */
    private static final Duration FOLLOWING = Duration.ofMinutes(30);

    private static final Duration POLL = Duration.ofMillis(2);

    private final Cluster cluster;
    private final LogCopy copy;
    private final Duration patience;
    private @Nullable KafkaProducer<byte[], byte[]> producer;

    public AllShards(Cluster cluster, LogCopy copy, Duration patience) {
        this.cluster = cluster;
        this.copy = copy;
        this.patience = patience;
    }

    /**
     * A snapshot with every write that the other shards had been sent before the call, but for those that they hold back. Each
     * shard gets an empty event, whose checkpoint then says so. The caller closes it.
     */
    Snapshot snapshot(Shards shards, int own, Cancellation cancellation) {
        copy.followAll(FOLLOWING);
        Map<Integer, Future<RecordMetadata>> probes = new HashMap<>();
        shards.all()
                .filter(partition -> partition != own)
                .forEach(partition -> probes.put(
                        partition,
                        producer()
                                .send(new ProducerRecord<>(Topics.NODE_EVENTS, partition, null, Topics.emptyEvent()))));
        Map<Integer, Long> events = new HashMap<>();
        probes.forEach(
                (partition, probe) -> events.put(partition, Cluster.await(probe).offset() + 1));
        for (long started = System.nanoTime(); System.nanoTime() - started < patience.toNanos(); ) {
            Optional<Snapshot> snapshot = copy.store().snapshotWith(events);
            if (snapshot.isPresent()) {
                return snapshot.get();
            }
            cancellation.check();
            LockSupport.parkNanos(POLL.toNanos());
        }
        throw ErrorCode.UNAVAILABLE.error(
                "The query reads all shards of the collection, and its labeler has not caught up"
                        + " with them yet. Nothing was changed. Try again.");
    }

    private synchronized KafkaProducer<byte[], byte[]> producer() {
        if (producer == null) {
            producer = cluster.producer("probes", Map.of());
        }
        return producer;
    }

    @Override
    public synchronized void close() {
        if (producer != null) {
            producer.close(Duration.ZERO);
        }
    }
}
