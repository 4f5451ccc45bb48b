package io.sapwood.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.execute.Execution;
import io.sapwood.engine.execute.Profile;
import io.sapwood.engine.execute.SaxonSink;
import io.sapwood.engine.guard.Stopped;
import io.sapwood.engine.page.PageCursor;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.spread.Pushdown;
import io.sapwood.engine.spread.Scatter;
import io.sapwood.engine.translate.CompiledQuery;
import io.sapwood.engine.tree.Boundary;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.engine.tree.OutOfReach;
import io.sapwood.engine.update.Writes;
import io.sapwood.engine.vector.Declined;
import io.sapwood.model.json.Json;
import io.sapwood.model.wire.UpdateQuery;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import net.sf.saxon.event.ComplexContentOutputter;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.ListIterator;
import org.jspecify.annotations.Nullable;

/**
 * One query on one forest. It runs on its plans first. If one of those {@linkplain Declined declines}, Saxon evaluates the
 * query again by navigation, and has the last word on its answer and its errors.
 */
final class Evaluation {
    private interface Attempt<T> {
        T run(CompiledQuery.Source source, @Nullable String declined) throws XPathException;
    }

    private final QueryCompiler compiler;
    private final Forest forest;
    private final Neighbours neighbours;
    private final @Nullable Scatter shards;

    /** Writes the result of a query, once for each attempt. */
    interface Writer {
        void write(CompiledQuery query, Execution execution, OutputStream out) throws XPathException;
    }

    Evaluation(QueryCompiler compiler, Forest forest, Neighbours neighbours) {
        this(compiler, forest, neighbours, null);
    }

    Evaluation(QueryCompiler compiler, Forest forest, Neighbours neighbours, @Nullable Scatter shards) {
        this.shards = shards;
        this.neighbours = neighbours;
        this.compiler = compiler;
        this.forest = forest;
    }

    /** Writes the reply to a request. Gives the plan of its body, if that is what has computed it. */
    @Nullable
    Plan write(QueryRequest request, ResultFormat format, OutputStream stream) throws XPathException {
        if (request.hintsOnly()) {
            new Result(format, 0, 0, stream).finish(hints(request));
            return null;
        }
        Replay out = new Replay(stream);
        Optional<Plan> plan = attempt(request.source(), (source, declined) -> {
            if (declined != null) {
                out.startAgain();
            }
            return Optional.ofNullable(
                    write(source, request, new Result(format, request.offset(), request.limit(), out), declined));
        });
        out.finish();
        return plan.orElse(null);
    }

    /** Has the result of a query that updates nothing written in a form of the caller's. */
    void write(CompiledQuery.Source first, OutputStream stream, Writer writer) throws XPathException {
        Replay out = new Replay(stream);
        attempt(first, (source, declined) -> {
            if (declined != null) {
                out.startAgain();
            }
            QueryCompiler.Prepared prepared = compiler.xquery(source);
            Execution execution = startReading(prepared, source, Profile.OFF);
            writer.write(pushedDown(prepared.query(), source, Long.MAX_VALUE, null), execution, out);
            return prepared;
        });
        out.finish();
    }

    /** On one shard, what {@link Pushdown} asks of it. Empty if the query has no plan here. */
    byte[] answer(QueryRequest request) throws XPathException {
        forest.allow(null);
        QueryCompiler.Prepared prepared = compiler.xquery(request.source());
        Plan plan = prepared.query().simplified();
        if (plan == null) {
            return new byte[0];
        }
        PageCursor cursor = request.cursor();
        return new Pushdown(plan, forest, request.itemsNeeded(), cursor != null)
                .answer(
                        startReading(prepared, request.source(), Profile.OFF),
                        cursor == null ? null : cursor.in(forest));
    }

    /** The query without what the collection's shards have computed for it. */
    private CompiledQuery pushedDown(
            CompiledQuery query, CompiledQuery.Source source, long wanted, @Nullable PageCursor cursor) {
        if (shards == null || query.simplified() == null) {
            return query;
        }
        Pushdown pushdown = new Pushdown(query.simplified(), forest, wanted, cursor != null);
        Plan rest = pushdown.isWorthAsking()
                ? pushdown.rest(
                        shards.ask(QueryRequest.encode(source, forest.contextName(), wanted, cursor)), compiler.sandbox)
                : null;
        return rest == null ? query : query.withMain(rest);
    }

    private Execution startReading(QueryCompiler.Prepared prepared, CompiledQuery.Source source, Profile profile)
            throws XPathException {
        CompiledQuery query = prepared.query();
        if (query.isUpdating()) {
            throw new XPathException(
                    "This query updates. Send it to POST /v1/collections/{collection}/update, or use \"sapwood update\".",
                    "XUST0001");
        }
        if (!query.plans().isEmpty()) {
            forest.openColumns(prepared.isLookup());
        }
        return query.start(forest, source, profile);
    }

    /** The writes and the output of a query. If it updates nothing, its value is the output. */
    UpdateResult update(UpdateQuery request) throws XPathException {
        CompiledQuery.Source first = new CompiledQuery.Source(
                request.getText(),
                request.getNamespacesMap(),
                variables(request.getVariables()),
                forest.context() != null,
                true);
        return attempt(first, (source, declined) -> {
            CompiledQuery query = compiler.xquery(source).query();
            if (!query.plans().isEmpty()) {
                forest.openColumns(true);
            }
            Execution execution = query.start(forest, source, Profile.OFF);
            PipelineConfiguration pipe = execution.controller().makePipelineConfiguration();
            if (!query.isUpdating()) {
                return new UpdateResult(List.of(), UpdateOutput.json(query.iterate(execution), pipe));
            }
            Writes writes = Writes.of(query.iterate(execution), pipe);
            return new UpdateResult(
                    writes.documents(), UpdateOutput.json(new ListIterator.Of<>(writes.output()), pipe));
        });
    }

    private static JsonNode variables(String json) {
        return json.isEmpty() ? Json.object() : Json.parse(json.getBytes(UTF_8));
    }

    /** The items of an XPath with the forest's document as the context item. */
    void select(String xpath, Map<String, String> namespaces, String variables, Consumer<Item> consumer)
            throws XPathException {
        attempt(new CompiledQuery.Source(xpath, namespaces, variables(variables), true, true), (source, declined) -> {
            CompiledQuery query = CompiledQuery.xpath(compiler.sandbox, source);
            SequenceTool.supply(query.iterate(query.start(forest, source, Profile.OFF)), consumer::accept);
            return query;
        });
    }

    private <T> T attempt(CompiledQuery.Source source, Attempt<T> attempt) throws XPathException {
        String reason;
        try {
            forest.allow(source.planned() ? null : neighbours);
            return attempt.run(source, null);
        } catch (OutOfReach e) {
            if (!e.isOtherCollection()) {
                throw e;
            }
            reason = "it reads another collection";
        } catch (XPathException e) {
            throw QueryErrors.of(e, source.text());
        } catch (Declined e) {
            reason = e.getMessage();
        } catch (Stopped e) {
            // Saxon writes some trees as it goes that a plan has to build.
            if (!source.planned() || !e.isTooLarge()) {
                throw e;
            }
            reason = "a part of the result is too large to hold";
        }
        forest.allow(neighbours);
        return attempt.run(source.unplanned(), String.valueOf(reason));
    }

    private @Nullable Plan write(
            CompiledQuery.Source source, QueryRequest request, Result result, @Nullable String declined)
            throws XPathException {
        QueryCompiler.Prepared prepared = compiler.xquery(source);
        Profile profile = request.explain() ? new Profile(true) : Profile.OFF;
        Execution execution = startReading(prepared, source, profile);
        Paging paging = new Paging(compiler, forest, request);
        Boundary from = paging.start(prepared.query());
        CompiledQuery query = pushedDown(prepared.query(), source, request.itemsNeeded(), request.cursor());
        ResultWriter items = new ResultWriter(execution.controller().makePipelineConfiguration(), result, from);
        Plan main = query.main();
        result.fill(() -> {
            if (main != null
                    && (forest.paths().hasNamespaces() ? prepared.isDirectAmongNamespaces() : prepared.isDirect())) {
                execution.write(main, new DirectSink(result, items), request.itemsNeeded(), from);
                return;
            }
            Outputter out = new ComplexContentOutputter(items);
            out.open();
            push(query, execution, out, request.itemsNeeded(), from);
        });
        ObjectNode remarks = result.items() == 0 ? hints(request) : Json.object();
        PageCursor next = paging.next(query, result);
        if (next != null) {
            remarks.put("next", next.toString());
        }
        result.finish(
                !request.explain()
                        ? remarks
                        : remarks.set(
                                "plan",
                                Explanation.of(
                                        query.equals(prepared.query())
                                                ? method(query, request, declined)
                                                : "on the shards, and then on blocks",
                                        result.items(),
                                        query.plans(),
                                        forest,
                                        profile)));
        return query.simplified();
    }

    /** Sends the result, whose constructed nodes are then never built. */
    static void push(CompiledQuery query, Execution execution, Outputter out) throws XPathException {
        push(query, execution, out, Long.MAX_VALUE, null);
    }

    private static void push(
            CompiledQuery query, Execution execution, Outputter out, long itemsNeeded, @Nullable Boundary from)
            throws XPathException {
        Plan main = query.main();
        if (main == null) {
            query.push(execution, out);
        } else {
            execution.write(main, new SaxonSink(out), itemsNeeded, from);
        }
    }

    private ObjectNode hints(QueryRequest request) {
        ObjectNode json = Json.object();
        NamespaceHints.of(request.query(), request.source().namespaces(), forest.paths())
                .forEach(hint -> json.withArrayProperty("hints").add(hint));
        return json;
    }

    private String method(CompiledQuery query, QueryRequest request, @Nullable String declined) {
        if (declined != null) {
            return "by navigation, as " + declined;
        } else if (query.plans().isEmpty()) {
            return request.indexes() ? "by navigation" : "by navigation, without indexes";
        }
        return forest.columnTrees() == null ? "on blocks" : "on columns";
    }
}
