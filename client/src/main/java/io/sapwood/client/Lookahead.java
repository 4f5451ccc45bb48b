package io.sapwood.client;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.Spliterators;
import org.jspecify.annotations.Nullable;

/** Iterates over what a source gives until that is null. */
final class Lookahead<T> implements Iterator<T> {
    interface Source<T> {
        @Nullable
        T next();
    }

    private final Source<T> source;
    private @Nullable T ahead;

    Lookahead(Source<T> source) {
        this.source = source;
    }

    static <T> Spliterator<T> spliterator(Iterator<T> iterator) {
        return Spliterators.spliteratorUnknownSize(iterator, Spliterator.ORDERED | Spliterator.NONNULL);
    }

    @Override
    public boolean hasNext() {
        if (ahead == null) {
            ahead = source.next();
        }
        return ahead != null;
    }

    @Override
    public T next() {
        T next = hasNext() ? ahead : null;
        if (next == null) {
            throw new NoSuchElementException();
        }
        ahead = null;
        return next;
    }
}
