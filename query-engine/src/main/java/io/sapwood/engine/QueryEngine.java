package io.sapwood.engine;

import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.guard.Stopped;
import io.sapwood.engine.guard.Watchdog;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.sandbox.InternedUris;
import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.translate.ParsedQuery;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.OutOfReach;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.Window;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.wire.UpdateQuery;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.StoredDocument;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.ThreadFactory;
import net.sf.saxon.om.NamePool;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates XPath and XQuery 3.1 over snapshots, on the caller's thread. Safe for any thread.
 *
 * <p>Whatever is wrong with a query, and whatever limit it meets, comes as a {@link SapwoodException}.
 */
public final class QueryEngine implements AutoCloseable {
    private static final int MAX_IDLE_SANDBOXES = 32;

    private final QueryLimits limits;
    private final Watchdog watchdog = new Watchdog(InternedUris::excess);
    private final BlockingDeque<QueryCompiler> idle = new LinkedBlockingDeque<>(MAX_IDLE_SANDBOXES);

    private interface Job<T> {
        T run(QueryCompiler compiler, Guard guard) throws XPathException;
    }

    /** Its loops call {@link Guard#check}. */
    public interface Work {
        void run() throws IOException;
    }

    private interface StreamedJob {
        void run(QueryCompiler compiler, OutputStream out) throws XPathException;
    }

    public QueryEngine(QueryLimits limits) {
        this.limits = limits;
    }

    /** Makes threads that are fit to evaluate queries. */
    public static ThreadFactory threads(String namePrefix) {
        return Guard.threads(namePrefix);
    }

    public QueryLimits limits() {
        return limits;
    }

    /**
     * The distinct positions, in document order, of the nodes that an XPath selects in one document. The document may
     * have been spliced. Selecting anything but its nodes is a {@link ErrorCode#BAD_TARGET}.
     *
     * @param namespaces the expression's prefixes; the empty one is the default namespace of elements
     */
    public long[] select(StoredDocument document, String xpath, Map<String, String> namespaces) {
        return select(document, xpath, namespaces, "", new Cancellation());
    }

    /** @param variables a JSON object, or empty */
    public long[] select(
            StoredDocument document,
            String xpath,
            Map<String, String> namespaces,
            String variables,
            Cancellation cancellation) {
        return confined(cancellation, (compiler, guard) -> {
            LongArrayList positions = new LongArrayList();
            new Evaluation(compiler, Forest.of(compiler.sandbox, document))
                    .select(xpath, namespaces, variables, item -> {
                        if (!(item instanceof StoredNode node)) {
                            throw ErrorCode.BAD_TARGET.error(
                                    "The target must select nodes of the document, but gives an item of type "
                                            + ResultWriter.typeOf(item) + ".");
                        }
                        positions.add(node.position());
                    });
            return Arrays.stream(positions.buffer, 0, positions.size())
                    .sorted()
                    .distinct()
                    .toArray();
        });
    }

    /**
     * Writes the result of a query as it is computed. The stream may block, and is neither flushed nor closed. Nothing is
     * written until the result is complete or has reached 64 KB, so an error mostly comes before the first byte.
     *
     * @param settings the collection's, without which {@code sapwood:search} is refused
     */
    public void run(
            QueryRequest request,
            StoredCollection collection,
            @Nullable Settings settings,
            ResultFormat format,
            OutputStream out,
            Cancellation cancellation)
            throws IOException {
        streamed(out, cancellation, (compiler, stream) -> {
            try (Forest forest = Forest.of(compiler.sandbox, collection, settings, request.document())) {
                new Evaluation(compiler, forest).write(request, format, stream);
            }
        });
    }

    /** As the other, but Saxon only parses the query. The limits are the same. */
    public void run(
            QueryRequest request, Evaluator evaluator, ResultFormat format, OutputStream out, Cancellation cancellation)
            throws IOException {
        streamed(out, cancellation, (compiler, stream) -> {
            Sandbox sandbox = compiler.sandbox;
            Result result = new Result(format, request.offset(), request.limit(), stream);
            result.fill(() -> evaluator.evaluate(
                    new ParsedQuery(sandbox, request.source()),
                    new Output(sandbox.makePipelineConfiguration(), result)));
            result.finish(request.explain() ? evaluator.explain() : null);
        });
    }

    /** Runs a query that does not search. */
    public void run(
            QueryRequest request,
            StoredCollection collection,
            ResultFormat format,
            OutputStream out,
            Cancellation cancellation)
            throws IOException {
        run(request, collection, null, format, out, cancellation);
    }

    /**
     * Runs a standing query into JSON, and gives the plan that computed it. Without one, the result is of all documents
     * whatever the windows.
     *
     * @param windows if the footprint is separable, the subtrees whose part of the result is wanted; null for all of it
     */
    public @Nullable Plan trace(
            QueryRequest request,
            StoredCollection collection,
            Settings settings,
            @Nullable List<Window> windows,
            ByteArrayOutputStream out,
            Cancellation cancellation) {
        return confined(cancellation, (compiler, guard) -> {
                    try (Forest forest = Forest.of(compiler.sandbox, collection, settings, request.document())
                            .confinedTo(windows)) {
                        return Optional.ofNullable(
                                new Evaluation(compiler, forest).write(request, ResultFormat.JSON, out));
                    }
                })
                .orElse(null);
    }

    /** Runs work that is no query, such as a search, under the same limits of memory. It has to mind its own time. */
    public void withinMemory(Work work) throws IOException {
        Guard guard = watchdog.guard(Duration.ofNanos(Long.MAX_VALUE), () -> false);
        try (guard) {
            work.run();
        } catch (Stopped e) {
            throw e.reason();
        } catch (OutOfMemoryError e) {
            throw Watchdog.outOfMemory();
        }
    }

    /**
     * Finds out what a query would write, and changes nothing.
     *
     * @param document the name of its context item
     */
    public UpdateResult update(
            UpdateQuery query, StoredCollection collection, @Nullable String document, Cancellation cancellation) {
        return confined(cancellation, (compiler, guard) -> {
            try (Forest forest = Forest.of(compiler.sandbox, collection, null, document)) {
                return new Evaluation(compiler, forest).update(query);
            }
        });
    }

    /** The same where only the context item is at hand. Empty if the query reads any other document. */
    public Optional<UpdateResult> update(UpdateQuery query, StoredDocument document, Cancellation cancellation) {
        try {
            return Optional.of(confined(
                    cancellation,
                    (compiler, guard) ->
                            new Evaluation(compiler, Forest.within(compiler.sandbox, document)).update(query)));
        } catch (OutOfReach e) {
            return Optional.empty();
        }
    }

    /** Stops the queries that are running. */
    @Override
    public void close() {
        watchdog.close();
    }

    private void streamed(OutputStream out, Cancellation cancellation, StreamedJob job) throws IOException {
        try {
            confined(cancellation, (compiler, guard) -> {
                job.run(compiler, new Unclocked(out, guard));
                return out;
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private <T> T confined(Cancellation cancellation, Job<T> job) {
        long entered = InternedUris.enter();
        try {
            return guarded(cancellation, job);
        } finally {
            InternedUris.leave(entered);
        }
    }

    private <T> T guarded(Cancellation cancellation, Job<T> job) {
        QueryCompiler compiler = Objects.requireNonNullElseGet(idle.pollFirst(), QueryCompiler::new);
        boolean intact = true;
        try (Guard guard = watchdog.guard(limits.timeout(), cancellation::isCancelled)) {
            return job.run(compiler, guard);
        } catch (XPathException e) {
            throw QueryErrors.of(e);
        } catch (Stopped e) {
            // Saxon may have been in the middle of a change to one of its tables.
            intact = false;
            throw e.reason();
        } catch (StackOverflowError e) {
            throw QueryErrors.tooDeep();
        } catch (OutOfMemoryError e) {
            throw Watchdog.outOfMemory();
        } catch (RuntimeException e) {
            throw unwrap(e);
        } finally {
            if (intact && !compiler.sandbox.isWornOut()) {
                idle.offerFirst(compiler);
            }
        }
    }

    /** Saxon wraps what is thrown inside a function, once for each call on the stack. */
    private static RuntimeException unwrap(RuntimeException thrown) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof UncheckedXPathException unchecked) {
                return QueryErrors.of(unchecked.getXPathException());
            } else if (cause instanceof NamePool.NamePoolLimitException) {
                return QueryErrors.tooManyNames();
            } else if (cause instanceof ArithmeticException overflow) {
                return QueryErrors.of(new XPathException(overflow.getMessage(), "FOAR0002"));
            } else if (cause instanceof SapwoodException || cause instanceof UncheckedIOException) {
                return (RuntimeException) cause;
            }
        }
        return thrown;
    }

    /** A slow reader does not count against the time limit. */
    private static final class Unclocked extends OutputStream {
        private final OutputStream out;
        private final Guard guard;

        Unclocked(OutputStream out, Guard guard) {
            this.out = out;
            this.guard = guard;
        }

        @Override
        public void write(int oneByte) throws IOException {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            Guard.check();
            guard.pause();
            try {
                out.write(bytes, offset, length);
            } finally {
                guard.resume();
            }
        }
    }
}
