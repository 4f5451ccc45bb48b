package io.sapwood.engine.sandbox;

import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.StampedLock;
import net.sf.saxon.om.NamespaceUri;

/**
 * Bounds the namespace URIs that Saxon interns for the life of the JVM, and which any query can add to.
 *
 * <p>Saxon compares them by identity, so one may be dropped only if nothing refers to it, and only while no query could
 * intern it anew. So when the table has grown and the last running query ends, its entries are held weakly for one
 * collection, and the survivors are put back.
 */
public final class InternedUris {
    private static final int WORTH_SWEEPING = 50_000;
    private static final int MAX_NEW = 200_000;
    private static final Map<String, NamespaceUri> TABLE = table();

    /** Queries share it, and a sweep takes it alone. */
    private static final StampedLock USE = new StampedLock();

    private static volatile int survivors;

    private InternedUris() {}

    /** To be called before a query touches Saxon. The answer is for {@link #leave}. */
    public static long enter() {
        return USE.readLock();
    }

    public static void leave(long entered) {
        USE.unlockRead(entered);
        long alone = TABLE.size() - survivors > WORTH_SWEEPING ? USE.tryWriteLock() : 0;
        if (alone != 0) {
            try {
                sweep();
            } finally {
                USE.unlockWrite(alone);
            }
        }
    }

    /** How far the table is over its bound. A query under which this grows has to be stopped. */
    public static int excess() {
        return Math.max(TABLE.size() - survivors - MAX_NEW, 0);
    }

    private static void sweep() {
        List<WeakReference<NamespaceUri>> all =
                TABLE.values().stream().map(WeakReference::new).toList();
        TABLE.clear();
        System.gc();
        for (WeakReference<NamespaceUri> reference : all) {
            NamespaceUri uri = reference.get();
            if (uri != null) {
                TABLE.put(uri.toString(), uri);
            }
        }
        survivors = TABLE.size();
    }

    @SuppressWarnings("unchecked")
    private static Map<String, NamespaceUri> table() {
        try {
            Field field = NamespaceUri.class.getDeclaredField("stringToNamespaceUri");
            field.setAccessible(true);
            return (Map<String, NamespaceUri>) field.get(null);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("This version of Saxon keeps its namespace URIs elsewhere", e);
        }
    }
}
