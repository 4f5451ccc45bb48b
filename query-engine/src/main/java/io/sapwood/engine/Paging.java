package io.sapwood.engine;

import io.sapwood.engine.page.DocumentOrder;
import io.sapwood.engine.page.PageCursor;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.translate.CompiledQuery;
import io.sapwood.engine.tree.Boundary;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.model.error.ErrorCode;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** The cursors of one request: that which it continues from, and that which its reply hands on. */
final class Paging {
    private final QueryCompiler compiler;
    private final Forest forest;
    private final QueryRequest request;

    Paging(QueryCompiler compiler, Forest forest, QueryRequest request) {
        this.compiler = compiler;
        this.forest = forest;
        this.request = request;
    }

    /** Null for a request without a cursor. */
    @Nullable
    Boundary start(CompiledQuery query) throws XPathException {
        PageCursor cursor = request.cursor();
        Boundary start = cursor == null ? null : cursor.in(forest);
        if (start != null && !isOrdered(query)) {
            throw ErrorCode.BAD_CURSOR.error(
                    "The result may no longer be in document order, as the nodes that the query"
                            + " loops over can now lie in one another. Write it as a path, and start again.");
        }
        return start;
    }

    /** Null if the result has no more items, or is not the collection's nodes in document order. */
    @Nullable
    PageCursor next(CompiledQuery query, Result page) throws XPathException {
        StoredNode last = page.hasMore() ? page.lastIfAllStored() : null;
        return last != null && last.tree().forest().equals(forest) && isOrdered(query)
                ? PageCursor.after(last, request.hash())
                : null;
    }

    /** The plan is asked even where Saxon evaluates the query, so that the answer is the same either way. */
    private boolean isOrdered(CompiledQuery query) throws XPathException {
        if (query.isOrdered()) {
            return true;
        }
        Plan plan = query.simplified() != null
                ? query.simplified()
                : compiler.xquery(request.source().withPlans()).query().simplified();
        return plan != null && DocumentOrder.holds(plan, forest.paths());
    }
}
