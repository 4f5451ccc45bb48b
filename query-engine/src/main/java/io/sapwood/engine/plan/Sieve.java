package io.sapwood.engine.plan;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.guard.Stopped;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.tree.Position;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import net.sf.saxon.expr.StackFrame;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.XPathContextMajor;
import net.sf.saxon.expr.elab.BooleanEvaluator;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.ListIterator;
import net.sf.saxon.tree.iter.ManualIterator;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of some runs that pass a predicate, in order. It starts lazily on the caller's thread. Once a scan has proved
 * long, it goes on in batches that all cores share. A batch is over before any of its nodes is given, so no worker can
 * outlive the query's snapshot, and a batch is no larger than what came before, so stopping early wastes at most half.
 */
final class Sieve implements Run.Source {
    private static final int CORES = Runtime.getRuntime().availableProcessors();
    private static final int TASK_BLOCKS = 32;
    private static final int MAX_BATCH_TASKS = 16 * CORES;

    private final Run.Source input;
    private final BooleanEvaluator predicate;
    private final XPathContext context;
    private final Deque<Run> ready = new ArrayDeque<>();

    /** What is left of a run that has been taken from the input. */
    private @Nullable Run rest;

    private long blocksDone;

    Sieve(Run.Source input, BooleanEvaluator predicate, XPathContext context) {
        this.input = input;
        this.predicate = predicate;
        this.context = context;
    }

    static SequenceIterator filter(SequenceIterator items, BooleanEvaluator predicate, XPathContext context) {
        ManualIterator focus = new ManualIterator();
        XPathContext inner = context.newMinorContext();
        inner.setCurrentIterator(focus);
        return () -> {
            try {
                for (Item item = items.next(); item != null; item = items.next()) {
                    focus.setContextItem(item);
                    focus.incrementPosition();
                    if (predicate.eval(inner)) {
                        return item;
                    }
                }
                return null;
            } catch (XPathException e) {
                throw new UncheckedXPathException(e);
            }
        };
    }

    @Override
    public @Nullable Run next() {
        long tasks = CORES == 1 ? 0 : Math.min(blocksDone / TASK_BLOCKS, MAX_BATCH_TASKS);
        if (ready.isEmpty() && tasks > 1) {
            runBatch(tasks);
        }
        if (!ready.isEmpty()) {
            return ready.removeFirst();
        }
        Run run = nextSlice();
        return run == null ? null : new Run.Listed(filter(run.nodes(), predicate, context));
    }

    /** The next run, cut to the size of one task. */
    private @Nullable Run nextSlice() {
        Run run = rest != null ? rest : input.next();
        rest = null;
        if (run instanceof Span span && span.blocks() > TASK_BLOCKS) {
            long cut = Position.of(span.holding(Position.ordinal(Math.max(span.from(), 0))) + TASK_BLOCKS, 0);
            if (cut < span.to()) {
                rest = span.between(cut, span.to());
                run = span.between(span.from(), cut);
            }
        }
        blocksDone += run instanceof Span span ? Math.min(span.blocks(), TASK_BLOCKS) : 0;
        return run;
    }

    private void runBatch(long tasks) {
        List<List<Span>> shares = new ArrayList<>();
        List<FutureTask<List<Item>>> batch = new ArrayList<>();
        while (batch.size() < tasks) {
            List<Span> share = nextTask();
            if (share.isEmpty()) {
                break;
            }
            XPathContext own = fork();
            shares.add(share);
            batch.add(new FutureTask<>(Guard.inherit(() -> sift(share, own))));
        }
        // The pool works from the far end. Whatever it has not begun is done here, so a busy pool delays nothing.
        for (int i = batch.size() - 1; i > 0; i--) {
            ForkJoinPool.commonPool().execute(batch.get(i));
        }
        batch.forEach(FutureTask::run);
        for (int i = 0; i < batch.size(); i++) {
            try {
                ready.add(new Run.Listed(new ListIterator.Of<>(batch.get(i).get())));
            } catch (ExecutionException e) {
                // Done again lazily, the error comes in its place among the nodes, or never if the reader stops first.
                shares.get(i).forEach(span -> ready.add(new Run.Listed(filter(span.nodes(), predicate, context))));
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new Stopped(ErrorCode.QUERY_CANCELLED.error("The query was interrupted."));
            }
        }
    }

    /** Spans of about a task's worth of blocks. It stops short at a run that is not worth sharing, which is put back. */
    private List<Span> nextTask() {
        List<Span> spans = new ArrayList<>();
        for (long end = blocksDone + TASK_BLOCKS; blocksDone < end; ) {
            Run run = nextSlice();
            if (!(run instanceof Span span) || span.blocks() == 0) {
                rest = run;
                break;
            }
            spans.add(span);
        }
        return spans;
    }

    /** A context for another thread, with its own copy of the variables. */
    private XPathContext fork() {
        context.getController().getCurrentDateTime();
        StackFrame frame = context.getStackFrame();
        XPathContextMajor own = context.newContext();
        own.setStackFrame(frame.getStackFrameMap(), frame.getStackFrameValues().clone());
        return own;
    }

    private List<Item> sift(List<Span> spans, XPathContext own) {
        List<Item> passed = new ArrayList<>();
        for (Span span : spans) {
            SequenceIterator nodes = filter(span.nodes(), predicate, own);
            for (Item node = nodes.next(); node != null; node = nodes.next()) {
                passed.add(node);
            }
        }
        return passed;
    }
}
