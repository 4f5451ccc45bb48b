package io.sapwood.labeling.log;

import io.sapwood.labeling.write.Labeling;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Worker;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The thread of one partition. It holds a {@link Tenure}, and starts another when that fails. */
final class PartitionWriter implements AutoCloseable {
    private final Supplier<Tenure> tenures;
    private final Runnable unwatch;
    private final Worker worker;
    private volatile @Nullable Tenure tenure;
    private volatile boolean stopping;

    PartitionWriter(Cluster cluster, Labeling labeling, int partition) {
        tenures = () -> new Tenure(cluster, labeling, partition, () -> stopping);
        unwatch = labeling.meters()
                .watch(
                        partition,
                        () -> Optional.ofNullable(tenure).map(Tenure::lag).orElse(0L));
        worker = Worker.start("labeler-" + partition, this::step, this::wake);
    }

    boolean isWriting() {
        return tenure != null;
    }

    /** Lets the step under way be the last. */
    void stop() {
        worker.stop();
    }

    private void step() {
        Tenure current = tenure;
        if (current == null) {
            tenure = tenures.get();
            return;
        }
        try {
            current.step();
        } catch (RuntimeException | Error e) {
            tenure = null;
            current.close();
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
