package io.sapwood.store;

import com.carrotsearch.hppc.IntHashSet;
import io.sapwood.model.change.Change;
import io.sapwood.model.log.Resources;
import io.sapwood.store.rocks.Database;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The staged blocks that wait for their postings, and the threads that write those. A load is so indexed beside its
 * parsing and labelling, in large runs, and keeps no small write waiting. Safe for any thread.
 */
public final class Backlog {
    private static final Logger LOG = LoggerFactory.getLogger(Backlog.class);

    /** A job has about this many bytes of blocks. Larger ones make fewer chunks of postings, and need more memory. */
    private static final long JOB_BYTES = 4 << 20;

    /** A job that somebody waits for starts beside another of its collection only from this size on. */
    private static final long SMALL_JOB_BYTES = JOB_BYTES / 4;

    private static final int THREADS = Math.min(Runtime.getRuntime().availableProcessors(), 4);

    /** Enough to keep every thread busy. Blocks beyond twice this are not kept in memory. */
    private static final long FULL_BYTES = (THREADS + 1) * JOB_BYTES;

    /** One collection's share. */
    private static final class Queue {
        final CollectionState collection;
        final Deque<StagedBlock> waiting = new ArrayDeque<>();

        /** By generation, the numbers of the blocks that wait or are in a job. */
        final Map<Long, IntHashSet> unfinished = new HashMap<>();

        long waitingBytes;

        /** How many of the waiting blocks, from the first on, somebody waits for. */
        int urgent;

        int jobs;

        Queue(CollectionState collection) {
            this.collection = collection;
        }

        boolean isUrgent() {
            return urgent > 0 && (jobs == 0 || waitingBytes >= SMALL_JOB_BYTES);
        }
    }

    private final Database database;
    private final LongConsumer onJob;
    private final Runnable onFailure;
    private final Map<Long, Queue> queues = new HashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool(task -> new Thread(task, "sapwood-indexer"));
    private long waitingBytes;
    private long unfinishedBytes;
    private int jobs;
    private boolean stopped;

    /** @param onJob hears of the collection as each of its jobs starts and ends */
    Backlog(Database database, LongConsumer onJob, Runnable onFailure) {
        this.onJob = onJob;
        this.database = database;
        this.onFailure = onFailure;
    }

    /** Whether more blocks would only wait. */
    public synchronized boolean isFull() {
        return unfinishedBytes >= FULL_BYTES;
    }

    /** Whether the generation's staged blocks all have their postings. If not, they may be hurried. */
    public synchronized boolean isIndexed(long collection, long generation, boolean hurry) {
        Queue queue = queues.get(collection);
        if (queue == null || !queue.unfinished.containsKey(generation)) {
            return true;
        }
        if (hurry) {
            queue.urgent = queue.waiting.size();
            startJobs();
        }
        return false;
    }

    synchronized void add(CollectionState collection, List<StagedBlock> blocks) {
        for (StagedBlock staged : blocks) {
            Queue queue = queues.computeIfAbsent(collection.id(), id -> new Queue(collection));
            queue.waiting.add(unfinishedBytes < 2 * FULL_BYTES ? staged : staged.withoutBlock());
            queue.unfinished
                    .computeIfAbsent(staged.generation(), id -> new IntHashSet())
                    .add(staged.number());
            queue.waitingBytes += staged.bytes();
            waitingBytes += staged.bytes();
            unfinishedBytes += staged.bytes();
        }
        startJobs();
    }

    /** Waits for the generations that these changes name in a head or a step, or of which they replace a staged block. */
    synchronized void awaitAffected(List<Change> changes) throws InterruptedException {
        for (Change change : changes) {
            if (change instanceof Change.OfHead head && head.head() != null) {
                await(head.document().collection(), head.head().getGeneration());
            } else if (change instanceof Change.OfStep step
                    && step.step() != null
                    && step.step().getKeepsGeneration()) {
                await(step.document().collection(), step.step().getBefore().getGeneration());
            } else if (change instanceof Change.OfBlock block && isUnfinished(block)) {
                await(block.document().collection(), block.generation());
            }
        }
    }

    private boolean isUnfinished(Change.OfBlock block) {
        Queue queue = queues.get(block.document().collection());
        IntHashSet numbers = queue == null ? null : queue.unfinished.get(block.generation());
        return numbers != null && numbers.contains(block.number());
    }

    private void await(long collection, long generation) throws InterruptedException {
        while (!isIndexed(collection, generation, true)) {
            if (stopped) {
                throw new IllegalStateException("The store no longer writes postings");
            }
            wait();
        }
    }

    /** Lets go of the waiting blocks of a collection that needs no postings any more. */
    synchronized void forget(long collection) {
        Queue queue = queues.get(collection);
        if (queue != null) {
            finish(queue, take(queue, Long.MAX_VALUE));
        }
    }

    private void startJobs() {
        for (Queue next = due(); next != null; next = due()) {
            Queue queue = next;
            long share = Math.max(SMALL_JOB_BYTES, queue.waitingBytes / (THREADS - jobs));
            List<StagedBlock> blocks = take(queue, queue.urgent > 0 ? Math.min(share, JOB_BYTES) : JOB_BYTES);
            queue.jobs++;
            jobs++;
            threads.execute(() -> run(queue, blocks));
        }
    }

    private @Nullable Queue due() {
        if (stopped || jobs == THREADS) {
            return null;
        }
        Queue longest = null;
        for (Queue queue : queues.values()) {
            if (queue.isUrgent()) {
                return queue;
            }
            longest = longest == null || queue.waitingBytes > longest.waitingBytes ? queue : longest;
        }
        return waitingBytes >= JOB_BYTES ? longest : null;
    }

    private List<StagedBlock> take(Queue queue, long enoughBytes) {
        List<StagedBlock> blocks = new ArrayList<>();
        long bytes = 0;
        while (bytes < enoughBytes && !queue.waiting.isEmpty()) {
            bytes += queue.waiting.element().bytes();
            blocks.add(queue.waiting.remove());
        }
        queue.urgent = Math.max(0, queue.urgent - blocks.size());
        queue.waitingBytes -= bytes;
        waitingBytes -= bytes;
        return blocks;
    }

    private void run(Queue queue, List<StagedBlock> blocks) {
        boolean done = false;
        try {
            onJob.accept(queue.collection.id());
            new IndexJob(database, queue.collection, blocks).run();
            onJob.accept(queue.collection.id());
            done = true;
        } catch (RuntimeException | Error e) {
            LOG.error("The postings of a load could not be written", e);
            onFailure.run();
        }
        synchronized (this) {
            queue.jobs--;
            jobs--;
            stopped |= !done;
            finish(queue, done ? blocks : List.of());
            startJobs();
        }
    }

    private void finish(Queue queue, List<StagedBlock> blocks) {
        for (StagedBlock staged : blocks) {
            unfinishedBytes -= staged.bytes();
            queue.unfinished.computeIfPresent(
                    staged.generation(),
                    (generation, numbers) -> numbers.remove(staged.number()) && numbers.isEmpty() ? null : numbers);
        }
        if (queue.unfinished.isEmpty()) {
            queues.remove(queue.collection.id());
        }
        notifyAll();
    }

    /** Waits for the jobs under way. The blocks that still wait keep their marks for the next start. */
    void close() {
        synchronized (this) {
            stopped = true;
        }
        Resources.finish(threads);
    }
}
