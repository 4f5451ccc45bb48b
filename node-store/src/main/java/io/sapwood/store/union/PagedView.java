package io.sapwood.store.union;

import static java.util.Objects.requireNonNull;

import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A view that lies elsewhere, and is fetched a page at a time. Each kind of key has its own last pages, whose size doubles
 * while most of a page is read, and falls when it is not. So a scan takes few round trips, and a look-up few bytes.
 */
public final class PagedView implements View {
    private static final int LEAST_BYTES = 1 << 10;
    private static final int MOST_BYTES = 512 << 10;
    private static final int KEPT_PAGES = 4;

    /** Does what {@link KeyPage#read} does, where the view is. It may block, and throws if that cannot be reached. */
    public interface Source {
        KeyPage read(Family family, byte[] from, byte[] to, int bytes);
    }

    private record Kind(Family family, int type) {}

    private final Source source;
    private final Map<Kind, ReadAhead> kinds = new ConcurrentHashMap<>();

    public PagedView(Source source) {
        this.source = source;
    }

    @Override
    public byte @Nullable [] get(Family family, byte[] key) {
        try (Scan scan = scan(family, key, Arrays.copyOf(key, key.length + 1))) {
            return scan.next() ? scan.value() : null;
        }
    }

    @Override
    public Scan scan(Family family, byte[] from, byte[] to) {
        int type = family == Family.RECORDS && from.length > Keys.COLLECTION_BYTES ? from[Keys.COLLECTION_BYTES] : 0;
        ReadAhead pages = kinds.computeIfAbsent(new Kind(family, type), kind -> new ReadAhead(family));
        return new PagedScan(pages, from, to);
    }

    @Override
    public void close() {
        kinds.clear();
    }

    private static final class Fetched {
        final byte[] from;
        final KeyPage page;
        int reads;

        Fetched(byte[] from, KeyPage page) {
            this.from = from;
            this.page = page;
        }

        boolean covers(byte[] key) {
            return Arrays.compareUnsigned(from, key) <= 0 && Arrays.compareUnsigned(key, page.until()) < 0;
        }
    }

    private final class ReadAhead {
        private final Family family;
        private final Deque<Fetched> newestFirst = new ArrayDeque<>();
        private int bytes = LEAST_BYTES;

        ReadAhead(Family family) {
            this.family = family;
        }

        synchronized Fetched covering(byte[] key, byte[] to) {
            for (Fetched kept : newestFirst) {
                if (kept.covers(key)) {
                    return kept;
                }
            }
            Fetched last = newestFirst.peekFirst();
            if (last != null && !last.page.keys().isEmpty()) {
                // Of a page with one entry, only a reader who goes on with the next has used it all.
                boolean used = Arrays.equals(key, last.page.until())
                        || (last.reads > 1 && 4 * last.reads >= last.page.keys().size());
                bytes = (int)
                        (used
                                ? Math.min(2 * Math.max(bytes, last.page.bytes()), MOST_BYTES)
                                : Math.max(bytes / 4, LEAST_BYTES));
            }
            Fetched fresh = new Fetched(key, source.read(family, key, bound(key, to), bytes));
            newestFirst.addFirst(fresh);
            if (newestFirst.size() > KEPT_PAGES) {
                newestFirst.removeLast();
            }
            return fresh;
        }

        /** The next document's records and blocks are likely to be read next. The next term's postings are not. */
        private byte[] bound(byte[] key, byte[] to) {
            int prefix = Keys.COLLECTION_BYTES + (family == Family.RECORDS ? 1 : 0);
            return family == Family.POSTINGS || key.length <= prefix ? to : Keys.after(Arrays.copyOf(key, prefix));
        }
    }

    private static final class PagedScan implements Scan {
        private final ReadAhead pages;
        private final byte[] to;
        private @Nullable Fetched current;
        private byte[] seek;
        private int index;

        PagedScan(ReadAhead pages, byte[] from, byte[] to) {
            this.pages = pages;
            this.to = to;
            seek = from;
        }

        @Override
        public boolean next() {
            index++;
            while (current == null || index >= current.page.keys().size()) {
                seek = current == null ? seek : current.page.until();
                if (Arrays.compareUnsigned(seek, to) >= 0) {
                    return false;
                }
                current = pages.covering(seek, to);
                index = current.page.ceiling(seek);
            }
            if (Arrays.compareUnsigned(key(), to) >= 0) {
                return false;
            }
            // A race between the threads of a query only changes the size of a page.
            current.reads++;
            return true;
        }

        @Override
        public void skipTo(byte[] key) {
            seek = key;
            current = null;
        }

        @Override
        public byte[] key() {
            return requireNonNull(current).page.keys().get(index);
        }

        @Override
        public byte[] value() {
            return requireNonNull(current).page.values().get(index);
        }

        @Override
        public void close() {}
    }
}
