package io.sapwood.model.log;

import io.sapwood.model.block.Block;
import io.sapwood.model.change.Change;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.TopicConfig;
import org.jspecify.annotations.Nullable;

/**
 * Has Kafka clean the label changes when deletions have made that worth its cost. Safe for any thread.
 *
 * <p>A cleaning copies a whole partition. Kafka starts one when new records are a large enough share of it, which is right for
 * updates. But a tombstone is tiny, however much it kills. So a labeler counts what it has killed, and when that is a large share
 * of the topic it shortens the topic's compaction lag for a spell, in which Kafka cleans every partition that has new records.
 *
 * <p>The short lag is its own record: a labeler that finds it, left by one that died, ends it a spell later. A lag that is neither
 * the short one nor the usual one is an operator's, and stays.
 */
public final class Cleaning {
    /** How often to call {@link #step}. */
    public static final Duration INTERVAL = Duration.ofSeconds(5);

    private static final Duration IDLE_INTERVAL = Duration.ofMinutes(5);
    private static final long LEAST_DEAD_BYTES = 1 << 20;

    /** Dead images are counted as they are, and the log has them compressed. */
    private static final int LOG_BYTES_PER_DEAD_BYTE = 4;

    /** Without the right to describe the cluster. */
    private static final long ASSUMED_LOG_BYTES = 1L << 30;

    private final Cluster cluster;
    private final CompactionLag lag;
    private final BooleanSupplier shortOfRoom;
    private final InstantSource clock;
    private final AtomicLong deadBytes = new AtomicLong();
    private final AtomicBoolean demanded = new AtomicBoolean();

    /** The count when it was last found too small. */
    private long weighedBytes;

    private Instant nextLook = Instant.MIN;
    private @Nullable Instant spellEnd;
    private boolean ownSpell;

    /** @param shortOfRoom whether even a small gain is worth a cleaning */
    public Cleaning(Cluster cluster, BooleanSupplier shortOfRoom, InstantSource clock) {
        this.cluster = cluster;
        this.shortOfRoom = shortOfRoom;
        this.clock = clock;
        lag = new CompactionLag(cluster.admin(), Topics.LABEL_CHANGES);
    }

    /** Counts the bytes by which committed changes have shrunk the database. */
    public void count(List<Change> changes) {
        long shrunk = 0;
        for (Change change : changes) {
            Change.OfBlock image = change.image();
            if (image != null) {
                Block block = image.block();
                shrunk += Math.max(0, image.replacedBytes() - (block == null ? 0 : block.image().length));
            }
        }
        deadBytes.addAndGet(shrunk);
    }

    /** Has a spell begin however little is dead, for what must not stay in the log. */
    public void demand() {
        demanded.set(true);
    }

    /** Begins, keeps up or ends a spell. It waits for Kafka. */
    public synchronized void step() {
        Instant now = clock.instant();
        long dead = deadBytes.get();
        boolean demand = demanded.get();
        boolean due = demand
                || (dead >= LEAST_DEAD_BYTES
                        && (shortOfRoom.getAsBoolean()
                                || (dead > weighedBytes && dead >= logBytes() / LOG_BYTES_PER_DEAD_BYTE)));
        weighedBytes = due ? 0 : dead;
        if (!due && now.isBefore(nextLook)) {
            return;
        }
        Config config = lag.describe();
        Duration current = CompactionLag.of(config);
        Duration brief = Duration.ofMillis(Long.parseLong(
                        config.get(TopicConfig.MIN_COMPACTION_LAG_MS_CONFIG).value()))
                .plusSeconds(1);
        if (due || (spellEnd == null && current.equals(brief))) {
            // A quiet partition's segment has to be closed, and then to age.
            spellEnd = now.plus(Topics.CLEANING_LAG).plus(brief.multipliedBy(2));
            ownSpell = due;
        }
        if (spellEnd != null && now.isAfter(spellEnd)) {
            if (current.equals(brief)) {
                lag.lengthen();
            }
            spellEnd = null;
            ownSpell = false;
        } else if (ownSpell && current.equals(Topics.LONGEST_LAG)) {
            ownSpell = lag.shorten(brief);
        }
        if (due) {
            deadBytes.addAndGet(-dead);
            demanded.compareAndSet(demand, false);
        }
        nextLook = now.plus(ownSpell ? INTERVAL : IDLE_INTERVAL);
    }

    /** Of one replica of each partition. */
    private long logBytes() {
        try {
            Map<Integer, Long> sizes = new HashMap<>();
            cluster.disks()
                    .values()
                    .forEach(disks -> disks.values()
                            .forEach(disk -> disk.replicaInfos().forEach((partition, replica) -> {
                                if (partition.topic().equals(Topics.LABEL_CHANGES)) {
                                    sizes.merge(partition.partition(), replica.size(), Math::max);
                                }
                            })));
            return sizes.values().stream().mapToLong(Long::longValue).sum();
        } catch (KafkaException e) {
            return ASSUMED_LOG_BYTES;
        }
    }
}
