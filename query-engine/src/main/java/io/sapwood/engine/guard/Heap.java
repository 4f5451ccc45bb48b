package io.sapwood.engine.guard;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.ref.SoftReference;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Keeps the accounts of the queries that have allocated much, and stops one before the heap is full. Safe for any thread.
 *
 * <p>Allocations are counted, but nothing tells when memory is let go. So the counts only say when a limit may have been
 * passed, and a collection then shows whether it has. A query holds no more than it has allocated, and no more than the
 * heap has grown under it.
 *
 * <p>Young objects can fill the heap between two looks. For that there is a softly held reserve: the JVM frees it rather
 * than fail an allocation, which is both the alarm and the room in which a query reaches its next check.
 */
final class Heap {
    static final long MAX_BYTES = Runtime.getRuntime().maxMemory();
    static final Heap SHARED = new Heap();

    private static final long ONE_QUERY_BYTES = MAX_BYTES / 2;

    /** What queries allocate between two collections that are made only to look. */
    private static final long LOOK_EVERY_BYTES = MAX_BYTES / 16;

    private static final int RESERVE_CHUNK_BYTES = 64 << 10;
    private static final long RESERVE_BYTES = MAX_BYTES / 16;

    /** At each tick of the watchdog, so that a query's pace is that of about the last second. */
    private static final double FADING = 0.99;

    private static final class Account {
        long allocated;
        double pace;

        /** The least that the heap has held since the account was opened. */
        long floor;

        /** Large pieces that the tenured space may yet have to take. */
        long young;
    }

    private final List<GarbageCollectorMXBean> collectors = ManagementFactory.getGarbageCollectorMXBeans();
    private final MemoryPoolMXBean tenured = ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported())
            .max(Comparator.comparingLong(pool -> pool.getUsage().getMax()))
            .orElseThrow();

    /**
     * Under some collectors the tenured space is two thirds of the heap, and the rest may shrink to a ninth. So live objects
     * must fit the first, and a large piece must fit it with room to spare.
     */
    private final long allBytes = Math.min(MAX_BYTES / 5 * 4, tenured.getUsage().getMax());

    private final long tenuredBytes = allBytes / 20 * 19;

    private final Map<Guard, Account> accounts = new HashMap<>();
    private volatile SoftReference<byte[][]> reserve = new SoftReference<>(null);
    private long allocatedSinceLook;
    private long collectionsSeen;

    private Heap() {}

    static SapwoodException exhausted() {
        return full(MAX_BYTES);
    }

    /** Brings a query's account up to date, and stops a query if one or all hold too much. */
    synchronized void inspect(Guard guard) {
        if (!guard.markHeavy()) {
            return;
        }
        Account account = update(guard);
        account.pace *= FADING;
        long used = tenured.getUsage().getUsed();
        account.floor = Math.min(account.floor, used);
        if (allocatedSinceLook > LOOK_EVERY_BYTES && (used > tenuredBytes || held(account, used) > ONE_QUERY_BYTES)) {
            long live = look();
            if (live > allBytes) {
                stopFastest(any -> true, full(allBytes));
            } else {
                stopFastest(other -> held(other, live) > ONE_QUERY_BYTES, greedy());
            }
        }
    }

    /** Stops the query unless there is room for a piece of that size. */
    synchronized void admit(Guard guard, long bytes) {
        if (!guard.markHeavy()) {
            return;
        }
        Account account = update(guard);
        if (!seemsToFit(bytes)) {
            long live = look();
            if (held(account, live) + bytes > ONE_QUERY_BYTES) {
                guard.stop(greedy());
            } else if (live + bytes > tenuredBytes) {
                guard.stop(full(tenuredBytes));
            }
        }
        account.young += bytes;
    }

    boolean hasReserve() {
        return reserve.get() != null;
    }

    synchronized void forget(Guard guard) {
        accounts.remove(guard);
    }

    /** Stops the query unless there is room for a reserve. */
    synchronized void renewReserve(Guard guard) {
        if (hasReserve() || guard.isStopped()) {
            return;
        }
        if (seemsToFit(RESERVE_BYTES) || look() + RESERVE_BYTES <= allBytes) {
            reserve = new SoftReference<>(new byte[(int) (RESERVE_BYTES / RESERVE_CHUNK_BYTES)][RESERVE_CHUNK_BYTES]);
        } else {
            guard.stop(full(allBytes));
        }
    }

    private Account update(Guard guard) {
        Account account = accounts.computeIfAbsent(guard, unused -> {
            Account opened = new Account();
            opened.floor = tenured.getUsage().getUsed();
            return opened;
        });
        long more = Math.max(guard.allocatedBytes() - account.allocated, 0);
        account.allocated += more;
        account.pace += more;
        allocatedSinceLook += more;
        return account;
    }

    private boolean seemsToFit(long bytes) {
        long collections = collectors.stream()
                .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                .sum();
        if (collections != collectionsSeen) {
            collectionsSeen = collections;
            accounts.values().forEach(account -> account.young = 0);
        }
        long young =
                accounts.values().stream().mapToLong(account -> account.young).sum();
        return tenured.getUsage().getUsed() + young + bytes <= tenuredBytes;
    }

    /** The bytes of all live objects. */
    private long look() {
        allocatedSinceLook = 0;
        System.gc();
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    private static long held(Account account, long live) {
        return Math.min(account.allocated, live - account.floor);
    }

    private void stopFastest(Predicate<Account> suspect, SapwoodException why) {
        accounts.entrySet().stream()
                .filter(entry -> suspect.test(entry.getValue()))
                .max(Comparator.comparingDouble(entry -> entry.getValue().pace))
                .ifPresent(entry -> entry.getKey().stop(why));
    }

    private static SapwoodException greedy() {
        return ErrorCode.QUERY_TOO_LARGE.error("The query holds too much in memory: the limit is " + ONE_QUERY_BYTES
                + " bytes, half of the heap. Sort, group or bind less at once, or give the server more memory.");
    }

    private static SapwoodException full(long limitBytes) {
        return ErrorCode.QUERY_TOO_LARGE.error("With this query the server holds too much in memory: the limit is "
                + limitBytes + " bytes for all requests together. Sort, group or bind less at once, or give the server"
                + " more memory.");
    }
}
