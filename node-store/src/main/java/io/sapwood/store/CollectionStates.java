package io.sapwood.store;

import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The state of each collection of which a store holds anything. Safe for any thread. */
final class CollectionStates {
    private final View latest;
    private final StoreOptions options;
    private final Map<Long, CollectionState> states = new ConcurrentHashMap<>();
    /** Collections whose late changes are passed over. */
    private final Set<Long> dropped = ConcurrentHashMap.newKeySet();

    CollectionStates(View latest, StoreOptions options) {
        this.latest = latest;
        this.options = options;
        try (View.Scan scan = latest.scan(Family.RECORDS, new byte[] {1}, new byte[] {2})) {
            while (scan.next()) {
                long id = Keys.collectionOf(scan.key());
                obtain(id);
                scan.skipTo(Keys.collection(id + 1).toByteArray());
            }
        }
    }

    Set<Long> ids() {
        return Set.copyOf(states.keySet());
    }

    void forEach(Consumer<CollectionState> action) {
        states.values().forEach(action);
    }

    /** The collection's state with its lock held, or null if it has been dropped. */
    @SuppressWarnings("LockNotBeforeTry") // The caller releases it.
    @Nullable
    CollectionState lock(long collection) {
        while (!dropped.contains(collection)) {
            CollectionState state = obtain(collection);
            state.lock().lock();
            if (states.get(collection) == state) {
                return state;
            }
            state.lock().unlock();
        }
        return null;
    }

    /** Does nothing if the collection has been dropped. */
    void withLock(long collection, Consumer<CollectionState> action) {
        CollectionState state = lock(collection);
        if (state != null) {
            try {
                action.accept(state);
            } finally {
                state.lock().unlock();
            }
        }
    }

    /** Gives the collection no state ever again. For the holder of its lock. */
    void ban(long collection) {
        dropped.add(collection);
    }

    /** For the holder of its lock. */
    void remove(long collection) {
        states.remove(collection);
    }

    private CollectionState obtain(long collection) {
        return states.computeIfAbsent(collection, id -> new CollectionState(id, latest, options));
    }
}
