package io.sapwood.store;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.SnapshotState.Shown;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The state that readers see, and the older ones that some still hold. Each is released by its last reader. */
final class Published {
    private @Nullable State current;
    /** The states that have holders, by number. */
    private final NavigableMap<Long, State> held = new TreeMap<>();

    final class State extends SnapshotState {
        private final Map<Long, Shown> collections;
        private final long number = held.isEmpty() ? 0 : held.lastKey() + 1;
        private final List<Trees.Cleanup> cleanups = new ArrayList<>();
        private int holders = 1;

        private State(View view, Map<Long, Shown> collections) {
            super(view);
            this.collections = collections;
            held.put(number, this);
        }

        @Override
        @Nullable
        Shown shown(long collection) {
            return collections.get(collection);
        }

        @Override
        void hold() {
            synchronized (Published.this) {
                holders++;
            }
        }

        /** An older state that shows the same version of a document takes over its clean-up. */
        @Override
        void release() {
            List<Runnable> due = new ArrayList<>();
            synchronized (Published.this) {
                if (--holders > 0) {
                    return;
                }
                view.close();
                held.remove(number);
                Map.Entry<Long, State> older = held.lowerEntry(number);
                for (Trees.Cleanup cleanup : cleanups) {
                    if (older != null && older.getKey() >= cleanup.firstState()) {
                        older.getValue().cleanups.add(cleanup);
                    } else {
                        due.add(cleanup.action());
                    }
                }
                Published.this.notifyAll();
            }
            due.forEach(Runnable::run);
        }
    }

    Published(View view, Map<Long, Shown> collections) {
        current = new State(view, collections);
    }

    synchronized State acquire() {
        if (current == null) {
            throw ErrorCode.UNAVAILABLE.error("The server is stopping.");
        }
        current.holders++;
        return current;
    }

    /** The number that the next state will have. */
    synchronized long nextNumber() {
        return requireNonNull(current).number + 1;
    }

    /** Runs each once the current state has been replaced, and no state from its first on has readers left. */
    synchronized void whenUnread(List<Trees.Cleanup> tasks) {
        requireNonNull(current).cleanups.addAll(tasks);
    }

    void replace(View view, Map<Long, Shown> collections) {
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
        while (!held.isEmpty()) {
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
