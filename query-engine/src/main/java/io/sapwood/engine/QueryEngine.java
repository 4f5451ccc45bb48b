package io.sapwood.engine;

import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.spread.Scatter;
import io.sapwood.engine.translate.PlannedQuery;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.Window;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.model.wire.UpdateQuery;
import io.sapwood.store.tree.StoredDocument;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadFactory;
import java.util.function.Consumer;
import net.sf.saxon.event.ComplexContentOutputter;
import net.sf.saxon.event.Outputter;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates XPath and XQuery 3.1 over snapshots, on the caller's thread. Safe for any thread.
 *
 * <p>Whatever is wrong with a query, and whatever limit it meets, comes as a {@link SapwoodException}.
 */
public final class QueryEngine implements AutoCloseable {
    private final QueryLimits limits;
    private final Sandboxes sandboxes;

    /** Its loops call {@link Guard#check}. */
    public interface Work {
        void run() throws IOException;
    }

    /** Its loops call {@link Guard#check} too. */
    public interface Streaming {
        void writeTo(OutputStream out) throws IOException;
    }

    public QueryEngine(QueryLimits limits) {
        this.limits = limits;
        sandboxes = new Sandboxes(limits.timeout());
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
        return sandboxes.confined(Library.NONE, cancellation, (compiler, guard) -> {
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
        sandboxes.streamed(subject.library(), out, cancellation, (compiler, stream) -> {
            try (Forest forest = subject.forest(compiler.sandbox, request.document())) {
                new Evaluation(compiler, forest, subject.neighbours(), subject.shards()).write(request, format, stream);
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
        sandboxes.streamed(subject.library(), out, cancellation, (compiler, stream) -> {
            try (Forest forest = subject.forest(compiler.sandbox, request.document())) {
                new Evaluation(compiler, forest, subject.neighbours(), subject.shards())
                        .write(request.source(), stream, writer);
            }
        });
    }

    /** Answers a task that a query has given to its {@link Scatter}. The subject is one shard of that query's collection. */
    public byte[] answer(byte[] task, Subject shard, Cancellation cancellation) {
        QueryRequest request = QueryRequest.parse(Json.parse(task));
        String context = Optional.ofNullable(request.document())
                .filter(name -> shard.documents().entry(name).isPresent())
                .orElse(null);
        return sandboxes.confined(shard.library(), cancellation, (compiler, guard) -> {
            try (Forest forest = shard.forest(compiler.sandbox, context)) {
                return new Evaluation(compiler, forest, Neighbours.NONE).answer(request);
            }
        });
    }

    /** As {@link #run}, but the query is only planned here. The limits are the same. */
    public void run(
            QueryRequest request, Evaluator evaluator, ResultFormat format, OutputStream out, Cancellation cancellation)
            throws IOException {
        sandboxes.streamed(Library.NONE, out, cancellation, (compiler, stream) -> {
            Sandbox sandbox = compiler.sandbox;
            Result result = new Result(format, request.offset(), request.limit(), stream);
            result.fill(() -> evaluator.evaluate(
                    new PlannedQuery(sandbox, request.source()),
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
        return sandboxes
                .confined(subject.library(), cancellation, (compiler, guard) -> {
                    try (Forest forest =
                            subject.forest(compiler.sandbox, request.document()).confinedTo(windows)) {
                        return Optional.ofNullable(new Evaluation(compiler, forest, subject.neighbours())
                                .write(request, ResultFormat.JSON, out));
                    }
                })
                .orElse(null);
    }

    /** Runs work that is no query under all of a query's limits. It is given the stream to write to. */
    public void withinLimits(OutputStream out, Cancellation cancellation, Streaming work) throws IOException {
        sandboxes.withinLimits(out, cancellation, work);
    }

    /** Runs work that is no query, such as a search, under the same limits of memory. It has to mind its own time. */
    public void withinMemory(Work work) throws IOException {
        sandboxes.withinMemory(work);
    }

    /**
     * Finds out what a query would write, and changes nothing.
     *
     * @param document the name of its context item
     */
    public UpdateResult update(
            UpdateQuery query, Subject subject, @Nullable String document, Cancellation cancellation) {
        return new UpdatingQuery(sandboxes, query, subject, cancellation).evaluate(document);
    }

    /** The same where only the context item is at hand. Empty if the query reads any other document. */
    public Optional<UpdateResult> updateWithin(
            UpdateQuery query, Subject subject, String document, Cancellation cancellation) {
        return new UpdatingQuery(sandboxes, query, subject, cancellation).evaluateWithin(document);
    }

    Sandboxes sandboxes() {
        return sandboxes;
    }

    /** Stops the queries that are running. */
    @Override
    public void close() {
        sandboxes.close();
    }
}
