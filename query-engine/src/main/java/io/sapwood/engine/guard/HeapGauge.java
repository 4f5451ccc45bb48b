package io.sapwood.engine.guard;

import static java.util.Objects.requireNonNull;

import com.sun.management.GarbageCollectorMXBean;
import com.sun.management.GcInfo;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.ref.SoftReference;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Tells when the heap is nearly full of live objects, without ever asking for a collection. For one thread.
 *
 * <p>There are two signs. One is what a full collection leaves behind. The other is a softly held reserve: the JVM frees
 * it rather than fail an allocation, which is both the alarm and the room in which to act on it.
 */
final class HeapGauge {
    static final long MAX_BYTES = Runtime.getRuntime().maxMemory();

    private static final double FULL = 0.8;
    private static final int RESERVE_CHUNK_BYTES = 64 << 10;
    private static final long RESERVE_BYTES = Math.min(MAX_BYTES / 24, 128 << 20);
    private static final Set<String> FULL_COLLECTORS = Set.of("PS MarkSweep", "G1 Old Generation", "MarkSweepCompact");
    private static final ThreadMXBean THREADS = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);

    private final List<GarbageCollectorMXBean> collectors =
            ManagementFactory.getPlatformMXBeans(GarbageCollectorMXBean.class).stream()
                    .filter(collector -> FULL_COLLECTORS.contains(collector.getName()))
                    .toList();
    private final List<String> heapPools = ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP)
            .map(MemoryPoolMXBean::getName)
            .toList();
    private @Nullable SoftReference<byte[][]> reserve;
    private long collectionsSeen;

    static long allocatedBytes(long threadId) {
        return THREADS.getThreadAllocatedBytes(threadId);
    }

    /** Forgets the signs so far. They say nothing of queries that have yet to grow. */
    void reset() {
        collectionsSeen = collections();
        if (reserve != null && reserve.get() == null) {
            reserve = null;
        }
    }

    /** Whether the heap has been nearly full since the last call. */
    boolean isNearlyFull() {
        boolean full = (reserve != null && reserve.get() == null)
                || (collections() > collectionsSeen && survivingBytes() > FULL * MAX_BYTES);
        reset();
        Runtime runtime = Runtime.getRuntime();
        if (!full && reserve == null && runtime.totalMemory() - runtime.freeMemory() < FULL * MAX_BYTES) {
            reserve = new SoftReference<>(new byte[(int) (RESERVE_BYTES / RESERVE_CHUNK_BYTES)][RESERVE_CHUNK_BYTES]);
        }
        return full;
    }

    private long collections() {
        return collectors.stream()
                .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                .sum();
    }

    private long survivingBytes() {
        long bytes = 0;
        for (GarbageCollectorMXBean collector : collectors) {
            GcInfo last = collector.getLastGcInfo();
            for (String pool : last == null ? List.<String>of() : heapPools) {
                bytes += requireNonNull(last.getMemoryUsageAfterGc().get(pool)).getUsed();
            }
        }
        return bytes;
    }
}
