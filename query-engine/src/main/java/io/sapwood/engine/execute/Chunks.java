package io.sapwood.engine.execute;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.vector.Declined;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Cuts a long loop into chunks, computes those on all cores, and hands their results on in order. */
final class Chunks {
    private static final int CORES = Runtime.getRuntime().availableProcessors();

    /** A chunk's arrays stay in the processor's cache, and its values repeat enough to be worth telling apart. */
    private static final int LARGEST = 1 << 15;

    /** Waking another thread takes about as long as so many cheap iterations. */
    private static final int LEAST_TO_SHARE = 1 << 11;

    private static final int FIRST_WHEN_HESITANT = 64;
    private static final ExecutorService HELPERS = Executors.newFixedThreadPool(Math.max(1, CORES - 1), task -> {
        Thread thread = Guard.threads("sapwood-scan-").newThread(task);
        thread.setDaemon(true);
        return thread;
    });

    enum Pace {
        /** All of the loop is wanted. */
        PARALLEL,
        /** Likewise, but the order in which it makes nodes is their document order. */
        SERIAL,
        /** Its first few results may be all that is wanted. */
        HESITANT;

        static Pace of(Plan body) {
            return Plans.createsNodes(body) ? SERIAL : PARALLEL;
        }
    }

    interface Work<R> {
        R compute(long from, long to);
    }

    private Chunks() {}

    static boolean isOne(long total) {
        return total < 2 * LEAST_TO_SHARE;
    }

    /**
     * Whether the consumer took all results. A chunk that holds too much is computed again in halves.
     *
     * @param pace is asked only if there is more than one chunk
     */
    static <R> boolean run(long total, Supplier<Pace> pace, Work<R> work, Predicate<R> consumer) {
        Pace chosen = total <= FIRST_WHEN_HESITANT ? Pace.SERIAL : pace.get();
        int width = chosen == Pace.PARALLEL ? (int) Math.max(1, Math.min(CORES, total / LEAST_TO_SHARE)) : 1;
        long waves = Math.max(1, (total + (long) width * LARGEST - 1) / ((long) width * LARGEST));
        long largest = (total + waves * width - 1) / (waves * width);
        long size = chosen == Pace.HESITANT ? FIRST_WHEN_HESITANT : largest;
        for (long from = 0; from < total; size = Math.min(8 * size, largest)) {
            Guard.check();
            List<R> results;
            try {
                results = wave(from, Math.min(total, from + width * size), size, work);
            } catch (Declined e) {
                if (!e.isTooLarge() || size == 1) {
                    throw e;
                }
                largest = (size + 1) / 2;
                continue;
            }
            from += width * Math.min(size, total);
            for (R result : results) {
                if (!consumer.test(result)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** The results of all chunks, on all cores. */
    static <R> List<R> all(long total, Work<R> work) {
        List<R> results = new ArrayList<>();
        run(total, () -> Pace.PARALLEL, work, results::add);
        return results;
    }

    /** The caller takes every chunk that no helper has begun, so it never waits for a busy pool. */
    private static <R> List<R> wave(long from, long to, long size, Work<R> work) {
        if (to - from <= size) {
            return List.of(work.compute(from, to));
        }
        List<FutureTask<R>> tasks = new ArrayList<>();
        for (long start = from; start < to; start += size) {
            long first = start;
            tasks.add(new FutureTask<>(Guard.inherit(() -> work.compute(first, Math.min(to, first + size)))));
        }
        tasks.subList(1, tasks.size()).forEach(HELPERS::execute);
        tasks.forEach(FutureTask::run);
        // No chunk may outlive the call, even after another has failed: the columns that it reads could be unmapped.
        List<R> results = new ArrayList<>();
        Throwable failure = null;
        for (FutureTask<R> task : tasks) {
            try {
                results.add(await(task));
            } catch (ExecutionException e) {
                failure = failure == null ? e.getCause() : failure;
            }
        }
        if (failure instanceof Error error) {
            throw error;
        } else if (failure != null) {
            throw (RuntimeException) failure;
        }
        return results;
    }

    private static <R> R await(FutureTask<R> task) throws ExecutionException {
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return task.get();
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
