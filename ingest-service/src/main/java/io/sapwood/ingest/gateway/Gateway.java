package io.sapwood.ingest.gateway;

import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Pulse;
import io.sapwood.model.log.Topics;
import io.sapwood.model.log.Worker;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Reply;
import io.sapwood.model.wire.Written;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The way to the labelers and back. Safe for any thread.
 *
 * <p>Small writes and bulk have a producer and a budget each, so that a load never keeps an update waiting here.
 */
public final class Gateway implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
    private static final Duration POLL = Duration.ofMillis(250);
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(60);

    /** What arrives while one request is being synced goes in the next, together. A lone write goes at once. */
    private static final Map<String, Object> TAKING_TURNS =
            Map.of(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);

    /** The chunks of a load and the documents of a batch share their requests, each of which costs the broker a sync. */
    private static final Map<String, Object> GATHERING = Map.of(
            ProducerConfig.LINGER_MS_CONFIG,
            10,
            ProducerConfig.BATCH_SIZE_CONFIG,
            1_100 << 10,
            ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION,
            2);

    private final Limits limits;
    private final Catalog catalog;
    private final Pulse pulse;
    private final int partitions;
    private final Exchange.Lane quick;
    private final Exchange.Lane bulk;
    private final Exchange.Lane small;
    private final KafkaConsumer<byte[], byte[]> replies;
    private final Worker listener;
    private final Map<String, Exchange> waiting = new ConcurrentHashMap<>();
    private final String idPrefix = Long.toUnsignedString(new SecureRandom().nextLong(), Character.MAX_RADIX) + '-';
    private final AtomicLong requests = new AtomicLong();
    private long sweptNanos = System.nanoTime();

    /** Returns once no reply to a later request can be missed. */
    public Gateway(Cluster cluster, Catalog catalog, Pulse pulse, Limits limits) {
        this.catalog = catalog;
        this.pulse = pulse;
        this.limits = limits;
        partitions = cluster.partitions();
        quick = lane(cluster, Limit.PENDING_UPDATE_BYTES, 0, TAKING_TURNS);
        bulk = lane(cluster, Limit.PENDING_LOAD_BYTES, limits.get(Limit.REPLY_MILLIS), GATHERING);
        small = new Exchange.Lane(quick.producer(), bulk.budget(), bulk.patienceMs());
        replies = cluster.consumer("replies", Map.of());
        List<TopicPartition> all = cluster.partitionsOf(Topics.REPLIES);
        replies.assign(all);
        replies.seekToEnd(all);
        all.forEach(replies::position);
        awaitMetadata(quick.producer());
        awaitMetadata(bulk.producer());
        listener = Worker.start("replies", this::listen, replies::wakeup);
    }

    /** Sends a write that fits one event. It never blocks, and refuses with a 429 if too many are unanswered. */
    public CompletableFuture<Written> submit(NodeEvent.Builder event) {
        Exchange exchange = open(event, quick);
        try {
            exchange.send(exchange.event(), true);
        } catch (RuntimeException e) {
            exchange.abandon();
            throw e;
        }
        return exchange.outcome();
    }

    /** Starts a write whose events all have these fields. Sending them blocks while the labeler is behind. */
    public Exchange open(NodeEvent.Builder header) {
        return open(header, bulk);
    }

    /** Starts a load of one small event, which waits for room as any load does, but for no company. */
    public Exchange openSmall(NodeEvent.Builder header) {
        return open(header, small);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Removal cannot fail.
    private Exchange open(NodeEvent.Builder header, Exchange.Lane lane) {
        String id = idPrefix + Long.toString(requests.incrementAndGet(), Character.MAX_RADIX);
        CollectionInfo collection =
                catalog.byId(header.getCollectionId()).orElseThrow(() -> Catalog.notFound(header.getCollection()));
        int partition = new Shards(collection, partitions).of(header.getDocument());
        pulse.require(new TopicPartition(Topics.NODE_EVENTS, partition));
        Exchange exchange = new Exchange(
                header.setFormat(Topics.EVENT_FORMAT)
                        .setRequestId(id)
                        .setCatalog(catalog.position())
                        .build(),
                partition,
                lane,
                limits);
        waiting.put(id, exchange);
        exchange.outcome().whenComplete((written, failure) -> waiting.remove(id));
        return exchange;
    }

    /** Keeps the thread's interrupt, and gives the error for the request that it ends. */
    public static SapwoodException interrupted() {
        Thread.currentThread().interrupt();
        return ErrorCode.UNAVAILABLE.error("The server is stopping.");
    }

    private void listen() {
        long now = System.nanoTime();
        if (now - sweptNanos > POLL.toNanos()) {
            sweptNanos = now;
            for (Exchange exchange : waiting.values()) {
                if (pulse.isGone(new TopicPartition(Topics.NODE_EVENTS, exchange.partition()))) {
                    exchange.giveUp("Kafka does not answer");
                } else {
                    exchange.expire(now);
                }
            }
        }
        for (ConsumerRecord<byte[], byte[]> record : replies.poll(POLL)) {
            try {
                Reply reply = Reply.parseFrom(Objects.requireNonNullElse(record.value(), new byte[0]));
                Exchange exchange = waiting.get(reply.getRequestId());
                if (exchange != null) {
                    exchange.receive(reply);
                } else if (reply.hasRestartedAt()) {
                    waiting.values().stream()
                            .filter(each -> each.partition() == record.partition())
                            .forEach(each -> each.receive(reply));
                }
            } catch (InvalidProtocolBufferException e) {
                LOG.warn("Record {} of {}-{} is not a reply", record.offset(), record.topic(), record.partition());
            }
        }
    }

    /**
     * The producer never blocks: it keeps the topic's metadata, and has more room than the budget lets in. Events are
     * not compressed: they live for seconds, and the broker would unpack each just to check it.
     */
    private Exchange.Lane lane(Cluster cluster, Limit budget, long patienceMs, Map<String, Object> own) {
        Map<String, Object> settings = new HashMap<>(own);
        settings.putAll(Map.of(
                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                0,
                ProducerConfig.METADATA_MAX_IDLE_CONFIG,
                Long.MAX_VALUE / 2,
                ProducerConfig.BUFFER_MEMORY_CONFIG,
                4L * limits.getInt(budget) + 2L * Topics.MAX_RECORD_BYTES,
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                15_000,
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                45_000));
        return new Exchange.Lane(cluster.producer("ingest", settings), new Budget(limits, budget), patienceMs);
    }

    private static void awaitMetadata(Producer<byte[], byte[]> producer) {
        long deadline = System.nanoTime() + CONNECT_TIMEOUT.toNanos();
        while (true) {
            try {
                producer.partitionsFor(Topics.NODE_EVENTS);
                return;
            } catch (org.apache.kafka.common.errors.TimeoutException e) {
                if (System.nanoTime() - deadline > 0) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
            }
        }
    }

    @Override
    public void close() {
        quick.producer().close(Cluster.CLOSE_TIMEOUT);
        bulk.producer().close(Cluster.CLOSE_TIMEOUT);
        listener.close();
        replies.close();
        waiting.values().forEach(exchange -> exchange.giveUp("The server is stopping"));
    }
}
