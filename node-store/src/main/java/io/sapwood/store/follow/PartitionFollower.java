package io.sapwood.store.follow;

import io.sapwood.model.log.Worker;
import io.sapwood.store.NodeStore;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The thread that keeps one partition of a store up with the log. It starts another follower when one fails. */
final class PartitionFollower implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(200);

    private final NodeStore store;
    private final Supplier<ChangeFollower> followers;
    private final LongConsumer onWrite;
    private final Worker worker;
    private volatile @Nullable ChangeFollower follower;
    private volatile long lag;
    private volatile boolean caughtUp;

    /** @param onWrite hears when a write that has just been applied was sent to its labeler */
    PartitionFollower(NodeStore store, int partition, Supplier<ChangeFollower> followers, LongConsumer onWrite) {
        this.store = store;
        this.followers = followers;
        this.onWrite = onWrite;
        worker = Worker.start(
                "follower-" + partition,
                this::step,
                () -> Optional.ofNullable(follower).ifPresent(ChangeFollower::wake));
    }

    long lag() {
        return lag;
    }

    boolean hasCaughtUp() {
        return caughtUp;
    }

    private void step() {
        if (store.damage().isFound()) {
            LockSupport.parkNanos(POLL.toNanos());
            return;
        }
        try {
            ChangeFollower current = follower;
            boolean fresh = current == null;
            if (current == null) {
                current = followers.get();
                follower = current;
            }
            if (current.poll(fresh ? Duration.ZERO : POLL)) {
                caughtUp = true;
                current.writtenAtMs().ifPresent(onWrite);
            }
            lag = current.lag();
        } catch (RuntimeException | Error e) {
            disconnect();
            throw e;
        }
    }

    private void disconnect() {
        Optional.ofNullable(follower).ifPresent(ChangeFollower::close);
        follower = null;
    }

    @Override
    public void close() {
        worker.close();
        disconnect();
    }
}
