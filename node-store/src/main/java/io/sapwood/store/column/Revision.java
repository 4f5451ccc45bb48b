package io.sapwood.store.column;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One published state of a collection. Each links to the next, which names the documents that differ, so the difference
 * between any two that are still held can be found, and the garbage collector forgets the rest.
 */
public final class Revision {
    private final CollectionColumns owner;
    private final long number;
    private final Set<String> changed;
    private volatile @Nullable Revision next;

    Revision(CollectionColumns owner, long number, Set<String> changed) {
        this.owner = owner;
        this.number = number;
        this.changed = changed;
    }

    /** To be called once, by the store's writer. */
    public Revision next(Set<String> changedDocuments) {
        Revision following = new Revision(owner, number + 1, changedDocuments);
        next = following;
        return following;
    }

    public CollectionColumns owner() {
        return owner;
    }

    boolean isAfter(Revision other) {
        return number > other.number;
    }

    long distanceTo(Revision other) {
        return Math.abs(number - other.number);
    }

    Set<String> differenceFrom(Revision other) {
        Set<String> names = new HashSet<>();
        Revision later = isAfter(other) ? this : other;
        for (Revision at = isAfter(other) ? other : this; at != later; ) {
            at = requireNonNull(at.next);
            names.addAll(at.changed);
        }
        return names;
    }
}
