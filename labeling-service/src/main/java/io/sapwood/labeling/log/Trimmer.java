package io.sapwood.labeling.log;

import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Topics;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;

/**
 * Has Kafka delete the node events of one partition that have been committed.
 *
 * <p>Kafka deletes and cleans only closed segments, and closes an old one only when a record arrives. So a partition that
 * has gone quiet is nudged with an empty event, whose checkpoint then does the same for the label changes. After a load
 * that happens once more, and soon.
 */
final class Trimmer {
    private static final Duration INTERVAL = Duration.ofSeconds(5);

    /** So many bytes of events are worth a nudge and a trim of their own. */
    private static final long BULK_BYTES = 256 << 10;

    /** A load is trimmed as it goes. */
    private static final long TRIM_BYTES = 16 << 20;

    private static final long NEVER = Long.MAX_VALUE;

    private final Cluster cluster;
    private final TopicPartition partition;
    private final Clock clock;
    private final Runnable nudge;
    private long trimmedTo;
    private long nextTrimMs;
    private long bytesSinceNudge;
    private long bytesSinceTrim;
    private long earlyNudgeMs = NEVER;
    private long lateNudgeMs;

    Trimmer(Cluster cluster, TopicPartition partition, Clock clock, Runnable nudge) {
        this.cluster = cluster;
        this.partition = partition;
        this.clock = clock;
        this.nudge = nudge;
        lateNudgeMs = lateNudge();
    }

    void taken(int bytes) {
        bytesSinceNudge += bytes;
        bytesSinceTrim += bytes;
        if (bytesSinceNudge >= BULK_BYTES) {
            earlyNudgeMs = clock.millis() + Topics.EVENT_SEGMENT_AGE.toMillis();
        }
    }

    /** @param committed the offset before which no event is needed any more */
    void afterStep(boolean changed, long committed) {
        long nowMs = clock.millis();
        if (committed > trimmedTo && (nowMs >= nextTrimMs || bytesSinceTrim >= TRIM_BYTES)) {
            bytesSinceTrim = 0;
            trimmedTo = committed;
            nextTrimMs = nowMs + INTERVAL.toMillis();
            cluster.admin().deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(committed)));
        }
        if (changed) {
            lateNudgeMs = lateNudge();
        } else if (nowMs > Math.min(earlyNudgeMs, lateNudgeMs)) {
            lateNudgeMs = nowMs > lateNudgeMs ? NEVER : lateNudgeMs;
            earlyNudgeMs = NEVER;
            bytesSinceNudge = 0;
            nextTrimMs = nowMs;
            nudge.run();
        }
    }

    private long lateNudge() {
        return clock.millis() + Topics.CLEANING_LAG.plus(INTERVAL).toMillis();
    }
}
