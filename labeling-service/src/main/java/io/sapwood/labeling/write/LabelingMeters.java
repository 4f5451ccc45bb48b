package io.sapwood.labeling.write;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.sapwood.edge.Edge;
import io.sapwood.model.change.Change;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** What the labelers of one service count. Safe for any thread. */
public final class LabelingMeters {
    private final MeterRegistry meters;
    private final Counter relabeled;
    private final Counter blocksWritten;
    private final Timer commits;

    public LabelingMeters(MeterRegistry meters) {
        this.meters = meters;
        relabeled = Counter.builder("sapwood.labeler.relabeled.tags")
                .description("Existing tags whose bucket number an update changed")
                .register(meters);
        blocksWritten = Counter.builder("sapwood.labeler.blocks")
                .description("Blocks written to the log or deleted from it")
                .register(meters);
        commits = Edge.histogram("sapwood.labeler.commit", "Kafka transactions").register(meters);
    }

    public void committed(Transaction transaction, List<Change> changes, long nanos) {
        relabeled.increment((double) transaction.relabeled());
        blocksWritten.increment((double)
                changes.stream().filter(Change.OfBlock.class::isInstance).count());
        commits.record(nanos, TimeUnit.NANOSECONDS);
    }

    /** Reports a partition's waiting events and its standstill until the result is run. */
    public Runnable watch(int partition, Supplier<Number> lag, Supplier<Number> standstillSeconds) {
        Gauge gauge = Gauge.builder("sapwood.labeler.lag.events", lag)
                .description("Node events that wait, for each partition that this labeler writes")
                .tag("partition", Integer.toString(partition))
                .register(meters);
        Gauge standstill = Gauge.builder("sapwood.labeler.standstill.seconds", standstillSeconds)
                .description("Since the partition last moved or was idle")
                .tag("partition", Integer.toString(partition))
                .register(meters);
        return () -> List.of(gauge, standstill).forEach(meters::remove);
    }
}
