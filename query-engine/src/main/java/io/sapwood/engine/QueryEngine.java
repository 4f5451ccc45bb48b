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
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.engine.tree.OutOfReach;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.Window;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.wire.UpdateQuery;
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
import java.util.function.Consumer;
import net.sf.saxon.event.ComplexContentOutputter;
import net.sf.saxon.event.Outputter;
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

    interface Job<T> {
        T run(QueryCompiler compiler, Guard guard) throws XPathException;
    }

    /** Its loops call {@link Guard#check}. */
    public interface Work {
        void run() throws IOException;
    }

    interface StreamedJob {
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
    public long[] select(StoredDocument document, Settings settings, String xpath, Map<String, String> namespaces) {
        return select(document, settings, xpath, namespaces, "", new Cancellation());
    }

    /** The positions of the nodes that an XPath selects. Its variables are a JSON object, or empty. */
    public long[] select(
            StoredDocument document,
            Settings settings,
            String xpath,
            Map<String, String> namespaces,
            String variables,
            Cancellation cancellation) {
        return confined(Library.NONE, cancellation, (compiler, guard) -> {
            LongArrayList positions = new LongArrayList();
            new Evaluation(compiler, Forest.of(compiler.sandbox, document, settings), Neighbours.NONE)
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
     */
    public void run(
            QueryRequest request, Subject subject, ResultFormat format, OutputStream out, Cancellation cancellation)
            throws IOException {
        streamed(subject.library(), out, cancellation, (compiler, stream) -> {
            try (Forest forest = subject.forest(compiler.sandbox, request.document())) {
                new Evaluation(compiler, forest, subject.neighbours()).write(request, format, stream);
            }
        });
    }

    /**
     * As {@link #run}, but writes the result as the query's output declarations say.
     *
     * @param mediaType hears that of the result before its first byte
     */
    public void serialize(
            QueryRequest request,
            Subject subject,
            Consumer<String> mediaType,
            OutputStream out,
            Cancellation cancellation)
            throws IOException {
        write(request, subject, out, cancellation, (query, execution, stream) -> {
            Serialization serialization = Serialization.of(query.output());
            mediaType.accept(serialization.mediaType());
            Outputter items = new ComplexContentOutputter(
                    serialization.open(stream, execution.controller().makePipelineConfiguration()));
            items.open();
            Evaluation.push(query, execution, items);
            items.close();
        });
    }

    void write(
            QueryRequest request,
            Subject subject,
            OutputStream out,
            Cancellation cancellation,
            Evaluation.Writer writer)
            throws IOException {
        streamed(subject.library(), out, cancellation, (compiler, stream) -> {
            try (Forest forest = subject.forest(compiler.sandbox, request.document())) {
                new Evaluation(compiler, forest, subject.neighbours()).write(request.source(), stream, writer);
            }
        });
    }

    /** As {@link #run}, but Saxon only parses the query. The limits are the same. */
    public void run(
            QueryRequest request, Evaluator evaluator, ResultFormat format, OutputStream out, Cancellation cancellation)
            throws IOException {
        streamed(Library.NONE, out, cancellation, (compiler, stream) -> {
            Sandbox sandbox = compiler.sandbox;
            Result result = new Result(format, request.offset(), request.limit(), stream);
            result.fill(() -> evaluator.evaluate(
                    new ParsedQuery(sandbox, request.source()),
                    new Output(sandbox.makePipelineConfiguration(), result)));
            result.finish(request.explain() ? evaluator.explain() : null);
        });
    }

    /**
     * Runs a standing query into JSON, and gives the plan that computed it. Without one, the result is of all documents
     * whatever the windows.
     *
     * @param windows if the footprint is separable, the subtrees whose part of the result is wanted; null for all of it
     */
    public @Nullable Plan trace(
            QueryRequest request,
            Subject subject,
            @Nullable List<Window> windows,
            ByteArrayOutputStream out,
            Cancellation cancellation) {
        return confined(subject.library(), cancellation, (compiler, guard) -> {
                    try (Forest forest =
                            subject.forest(compiler.sandbox, request.document()).confinedTo(windows)) {
                        return Optional.ofNullable(new Evaluation(compiler, forest, subject.neighbours())
                                .write(request, ResultFormat.JSON, out));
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
            UpdateQuery query, Subject subject, @Nullable String document, Cancellation cancellation) {
        return updating(query, subject, cancellation, (compiler, guard) -> {
            try (Forest forest = subject.forest(compiler.sandbox, document).withoutWordIndex()) {
                return new Evaluation(compiler, forest, subject.neighbours()).update(query);
            }
        });
    }

    /** The same where only the context item is at hand. Empty if the query reads any other document. */
    public Optional<UpdateResult> updateWithin(
            UpdateQuery query, Subject subject, String document, Cancellation cancellation) {
        try {
            return Optional.of(updating(
                    query,
                    subject,
                    cancellation,
                    (compiler, guard) -> new Evaluation(
                                    compiler,
                                    Forest.within(
                                            compiler.sandbox,
                                            subject.documents().open(document),
                                            subject.settings()),
                                    subject.neighbours())
                            .update(query)));
        } catch (OutOfReach e) {
            return Optional.empty();
        }
    }

    /** Stops the queries that are running. */
    @Override
    public void close() {
        watchdog.close();
    }

    private UpdateResult updating(
            UpdateQuery query, Subject subject, Cancellation cancellation, Job<UpdateResult> job) {
        try {
            return confined(subject.library(), cancellation, job);
        } catch (SapwoodException e) {
            throw NamespaceHints.added(
                    e,
                    query.getText(),
                    query.getNamespacesMap(),
                    subject.documents().paths());
        }
    }

    private void streamed(Library library, OutputStream out, Cancellation cancellation, StreamedJob job)
            throws IOException {
        try {
            confined(library, cancellation, (compiler, guard) -> {
                job.run(compiler, new Unclocked(out, guard));
                return out;
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** Runs a job in a sandbox of its own, under the limits. */
    <T> T confined(Library library, Cancellation cancellation, Job<T> job) {
        long entered = InternedUris.enter();
        try {
            return guarded(library, cancellation, job);
        } finally {
            InternedUris.leave(entered);
        }
    }

    private <T> T guarded(Library library, Cancellation cancellation, Job<T> job) {
        QueryCompiler compiler = Objects.requireNonNullElseGet(idle.pollFirst(), QueryCompiler::new);
        compiler.sandbox.resources().use(library);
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
            compiler.sandbox.use(null);
            compiler.sandbox.resources().use(Library.NONE);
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
