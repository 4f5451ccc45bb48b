package io.sapwood.labeling.log;

import io.sapwood.labeling.write.Labeling;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Worker;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The thread of one partition. It holds a {@link Tenure}, and starts another when that fails. */
final class PartitionWriter implements AutoCloseable {
    private static final String BUSY = "It is catching up with the log, waiting for Kafka, or busy with one write";

    private final Supplier<Tenure> tenures;
    private final Runnable unwatch;
    private final Worker worker;
    private volatile @Nullable Tenure tenure;
    private volatile boolean stopping;
    private volatile long movedAtNanos = System.nanoTime();
    private volatile String hindrance = BUSY;
    private final Recovery.Life life;

    PartitionWriter(Cluster cluster, Labeling labeling, int partition, Recovery.Life life) {
        this.life = life;
        tenures = () -> new Tenure(cluster, labeling, partition, life, () -> stopping);
        unwatch = labeling.meters()
                .watch(
                        partition,
                        () -> Optional.ofNullable(tenure).map(Tenure::lag).orElse(0L),
                        () -> standstill().toNanos() / 1e9);
        worker = Worker.start("labeler-" + partition, this::step, this::wake);
    }

    boolean isWriting() {
        return tenure != null;
    }

    /** For how long the partition has neither moved nor been idle. */
    Duration standstill() {
        return Duration.ofNanos(System.nanoTime() - movedAtNanos);
    }

    /** What is known of the cause of a standstill. */
    String hindrance() {
        return hindrance;
    }

    /** Lets the step under way be the last. */
    void stop() {
        worker.stop();
    }

    private void step() {
        Tenure current = tenure;
        try {
            if (current == null) {
                tenure = tenures.get();
            } else if (current.step()) {
                movedAtNanos = current.waitingSinceNanos();
                hindrance = BUSY;
            }
        } catch (RuntimeException | Error e) {
            if (e instanceof VirtualMachineError) {
                life.countAsDeath();
            }
            hindrance = Objects.requireNonNullElse(e.getMessage(), e.getClass().getSimpleName());
            tenure = null;
            Optional.ofNullable(current).ifPresent(Tenure::close);
            throw e;
        }
    }

    private void wake() {
        stopping = true;
        Optional.ofNullable(tenure).ifPresent(Tenure::wake);
    }

    @Override
    public void close() {
        worker.close();
        unwatch.run();
        Optional.ofNullable(tenure).ifPresent(Tenure::close);
    }
}
