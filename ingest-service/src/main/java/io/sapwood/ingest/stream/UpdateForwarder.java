package io.sapwood.ingest.stream;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.update.StreamedUpdate;
import io.sapwood.ingest.update.UpdateParser;
import io.sapwood.ingest.write.CollectionAdmin;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import io.sapwood.model.log.Worker;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Origin;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Turns each record of the updates topic into a node event, exactly once and in order.
 *
 * <p>The events of a batch and the offset after it are committed in one transaction. After any failure the clients are
 * made anew, which aborts that transaction and goes back to the committed offset.
 */
public final class UpdateForwarder implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(UpdateForwarder.class);
    private static final String GROUP = "sapwood-ingest";
    private static final Duration POLL = Duration.ofMillis(500);
    private static final Duration PAUSED_POLL = Duration.ofMillis(25);
    private static final int BATCH_RECORDS = 1_000;

    private final Cluster cluster;
    private final CollectionAdmin collections;
    private final StreamedUpdate updates;
    private final UpdatesInFlight backlog;
    private final String member;
    private final Worker worker;
    private volatile @Nullable Clients clients;

    private record Clients(KafkaConsumer<byte[], byte[]> consumer, KafkaProducer<byte[], byte[]> producer) {}

    /** {@code instanceId} differs between the running instances, and stays the same when one restarts. */
    public UpdateForwarder(
            Cluster cluster, CollectionAdmin collections, UpdateParser parser, Limits limits, String instanceId) {
        this.cluster = cluster;
        this.collections = collections;
        updates = new StreamedUpdate(parser);
        backlog = new UpdatesInFlight(cluster, limits.get(Limit.STREAM_BACKLOG));
        member = GROUP + "-" + instanceId;
        worker = Worker.start("update-forwarder", this::step, this::wake);
    }

    private void step() {
        boolean sound = false;
        try {
            Clients current = clients == null ? connect() : clients;
            ConsumerRecords<byte[], byte[]> records = poll(current.consumer);
            if (!records.isEmpty()) {
                forward(records, current);
            }
            sound = true;
        } finally {
            if (!sound) {
                disconnect();
            }
        }
    }

    /** A paused consumer still polls, which keeps it in its group. */
    private ConsumerRecords<byte[], byte[]> poll(KafkaConsumer<byte[], byte[]> consumer) {
        if (backlog.isFull()) {
            consumer.pause(consumer.assignment());
            return consumer.poll(PAUSED_POLL);
        }
        consumer.resume(consumer.paused());
        return consumer.poll(POLL);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failed send fails the commit.
    private void forward(ConsumerRecords<byte[], byte[]> records, Clients current) {
        // All are read first: while a transaction is open, the labelers cannot read past its start.
        Map<String, Optional<CollectionInfo>> found = new HashMap<>();
        List<ProducerRecord<byte[], byte[]>> events = new ArrayList<>();
        records.forEach(record -> events.add(forwarded(record, found)));

        current.producer.beginTransaction();
        events.forEach(current.producer::send);
        current.producer.sendOffsetsToTransaction(records.nextOffsets(), current.consumer.groupMetadata());
        current.producer.commitTransaction();
        backlog.add(records.count());
    }

    /** One that is refused goes to its document's partition too, to keep its place among the outcomes. */
    private ProducerRecord<byte[], byte[]> forwarded(
            ConsumerRecord<byte[], byte[]> record, Map<String, Optional<CollectionInfo>> found) {
        NodeEvent.Builder event = read(record);
        Optional<CollectionInfo> collection = found.computeIfAbsent(event.getCollection(), collections::find);
        if (collection.isPresent()) {
            event.setCollectionId(collection.get().id())
                    .setCatalog(collections.token().catalog());
        } else if (!event.hasRefused()) {
            refused(event, Catalog.notFound(event.getCollection()));
        }
        int partition = collection
                .map(known -> new Shards(known, cluster.partitions()).of(event.getDocument()))
                .orElse(Topics.hash(event.getCollection(), event.getDocument()) % cluster.partitions());
        byte[] key = Topics.key(event.getCollection(), event.getDocument());
        return new ProducerRecord<>(
                Topics.NODE_EVENTS, partition, key, event.build().toByteArray());
    }

    private NodeEvent.Builder read(ConsumerRecord<byte[], byte[]> record) {
        NodeEvent.Builder event = NodeEvent.newBuilder()
                .setFormat(Topics.EVENT_FORMAT)
                .setRequestId("stream-" + record.partition() + "-" + record.offset())
                .setOrigin(Origin.newBuilder().setPartition(record.partition()).setOffset(record.offset()));
        try {
            updates.read(record.value(), event);
            return event;
        } catch (SapwoodException e) {
            return refused(event, e);
        } catch (RuntimeException e) {
            // Reading touches nothing outside the record, so trying again would only stall the topic.
            LOG.error("Record {} of {} could not be read", record.offset(), record.topic(), e);
            return refused(event, ErrorCode.INTERNAL.error("The server failed; its log has the cause."));
        }
    }

    private static NodeEvent.Builder refused(NodeEvent.Builder event, SapwoodException error) {
        return event.setRefused(error.toProblem());
    }

    private Clients connect() {
        Clients made = new Clients(
                cluster.consumer(
                        "updates",
                        Map.of(
                                ConsumerConfig.GROUP_ID_CONFIG, GROUP,
                                ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, member,
                                ConsumerConfig.GROUP_PROTOCOL_CONFIG, "classic",
                                ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000,
                                ConsumerConfig.MAX_POLL_RECORDS_CONFIG, BATCH_RECORDS)),
                cluster.producer(
                        "updates",
                        Map.of(
                                ProducerConfig.TRANSACTIONAL_ID_CONFIG,
                                member,
                                ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
                                20_000,
                                ProducerConfig.BATCH_SIZE_CONFIG,
                                128 << 10,
                                // The commit flushes, so lingering only fills batches.
                                ProducerConfig.LINGER_MS_CONFIG,
                                5)));
        clients = made;
        made.producer.initTransactions();
        made.consumer.subscribe(List.of(Topics.UPDATES), new ConsumerRebalanceListener() {
            @Override
            public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
                Map<TopicPartition, OffsetAndMetadata> committed = made.consumer.committed(Set.copyOf(partitions));
                partitions.stream()
                        .filter(partition -> committed.get(partition) == null && cluster.endOffset(partition) > 0)
                        .forEach(partition -> LostOffsets.next(cluster, partition)
                                .ifPresent(next -> made.consumer.seek(partition, next)));
            }

            @Override
            public void onPartitionsRevoked(Collection<TopicPartition> partitions) {}
        });
        return made;
    }

    private void wake() {
        Clients current = clients;
        if (current != null) {
            current.consumer.wakeup();
        }
    }

    private void disconnect() {
        Clients current = clients;
        clients = null;
        if (current != null) {
            current.producer.close(Cluster.CLOSE_TIMEOUT);
            current.consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    @Override
    public void close() {
        worker.close();
        disconnect();
    }
}
