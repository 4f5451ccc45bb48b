package io.sapwood.engine;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Demand;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.translate.CompiledQuery;
import net.sf.saxon.trans.XPathException;

/** A sandbox, and the queries that it has lately compiled. Their results are never kept. One query uses it at a time. */
final class QueryCompiler {
    private static final int MAX_KEPT = 256;

    /** A longer query, or one with more data in its variables, is seldom sent twice. */
    private static final int MAX_KEPT_CHARS = 16 << 10;

    /**
     * A compiled query, and what its plans say of how to run it.
     *
     * @param isLookup whether it only ever looks for nodes by their values, as the index of the blocks can
     * @param isDirect whether a {@link DirectSink} can write it from a collection without namespaces
     */
    record Prepared(CompiledQuery query, boolean isLookup, boolean isDirect, boolean isDirectAmongNamespaces) {}

    /** It has the values of variables only for a query that was compiled with them. */
    private record Key(CompiledQuery.Source source, long library) {}

    final Sandbox sandbox = new Sandbox();

    /** Held softly, as Saxon may have computed a large constant while it compiled. */
    private final Cache<Key, Prepared> kept = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(MAX_KEPT)
            .softValues()
            .build();

    Prepared xquery(CompiledQuery.Source source) throws XPathException {
        long library = sandbox.resources().library().version();
        Key general = new Key(source.variables().isEmpty() ? source : source.withoutVariables(), library);
        Prepared prepared = kept.getIfPresent(general);
        if (prepared == null && !source.variables().isEmpty()) {
            prepared = kept.getIfPresent(new Key(source, library));
        }
        if (prepared == null) {
            CompiledQuery query = CompiledQuery.xquery(sandbox, source);
            Plan main = query.main();
            prepared = new Prepared(
                    query,
                    query.plans().stream().allMatch(QueryCompiler::isLookup),
                    main != null && DirectSink.suits(main, false),
                    main != null && DirectSink.suits(main, true));
            Key key = query.usesVariables() ? new Key(source, library) : general;
            if (source.text().length() + key.source().variables().toString().length() <= MAX_KEPT_CHARS) {
                kept.put(key, prepared);
            }
        }
        return prepared;
    }

    private static boolean isLookup(Plan plan) {
        if (plan instanceof Filter filter
                && Plans.startOfPattern(filter.input()) instanceof Documents
                && Demand.of(filter.condition(), filter.item()).stream()
                        .anyMatch(demand -> demand.operator() == Comparison.EQ)) {
            return isLookup(filter.condition());
        }
        return !(plan instanceof Documents) && Plans.children(plan).stream().allMatch(QueryCompiler::isLookup);
    }
}
