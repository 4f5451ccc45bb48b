package io.sapwood.store;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.rocks.View;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The state that readers see, and the older ones that some still hold. Each is released by its last reader. */
final class Published {
    private @Nullable State current;
    private int unreleased;

    final class State {
        final View view;
        final Map<Long, CollectionState> collections;
        private final List<Runnable> cleanups = new ArrayList<>();
        private int holders = 1;

        private State(View view, Map<Long, CollectionState> collections) {
            this.view = view;
            this.collections = collections;
            unreleased++;
        }

        void release() {
            synchronized (Published.this) {
                if (--holders > 0) {
                    return;
                }
                view.close();
                unreleased--;
                Published.this.notifyAll();
            }
            cleanups.forEach(Runnable::run);
        }
    }

    Published(View view, Map<Long, CollectionState> collections) {
        current = new State(view, collections);
    }

    synchronized State acquire() {
        if (current == null) {
            throw ErrorCode.UNAVAILABLE.error("The server is stopping.");
        }
        current.holders++;
        return current;
    }

    /** Runs the tasks once the current state has been replaced and has no readers left. */
    synchronized void whenUnread(List<Runnable> tasks) {
        requireNonNull(current).cleanups.addAll(tasks);
    }

    void replace(View view, Map<Long, CollectionState> collections) {
        State old;
        synchronized (this) {
            old = requireNonNull(current);
            current = new State(view, collections);
        }
        old.release();
    }

    synchronized void close() {
        requireNonNull(current).release();
        current = null;
        boolean interrupted = false;
        while (unreleased > 0) {
            try {
                wait();
            } catch (InterruptedException e) {
                // Closing RocksDB under a reader would crash the process, so the wait cannot be cut short.
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
