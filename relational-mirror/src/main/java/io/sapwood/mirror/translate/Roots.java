package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.SqlNodes.Anywhere;
import io.sapwood.store.StoredCollection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import net.sf.saxon.trans.XPathException;

/** The document nodes that paths start from. Names are looked up at once, so that the planner knows the ids. */
final class Roots {
    private final SqlContext context;
    private final Map<String, Optional<Anywhere>> documents = new HashMap<>();
    private final Map<String, List<Long>> folders = new HashMap<>();

    Roots(SqlContext context) {
        this.context = context;
    }

    /** What a leading {@code /} is where nothing has set the focus. */
    Anywhere outermost() {
        String name = context.target.document();
        return name == null ? folder("") : document(name).orElseThrow(() -> StoredCollection.notFound(name));
    }

    Anywhere of(NodeAlias node) {
        return one(node.document());
    }

    /** Whether the plan is one of documents by their names, or by their folder. */
    static boolean isNamed(Plan plan) {
        return plan instanceof Plan.Documents
                || (plan instanceof Call call
                        && List.of("doc()", "collection()").contains(call.leaf().name()));
    }

    Anywhere named(Plan plan, SqlScope scope) throws XPathException {
        if (plan instanceof Plan.Documents given) {
            return given.all() ? folder("") : given.name() == null ? outermost() : existing(given.name());
        }
        Call call = (Call) plan;
        if (call.leaf().name().equals("doc()")) {
            return existing(context.constantString(call, 0, scope, "name of a document"));
        }
        String name = context.constantString(call, 0, scope, "name of a folder");
        String prefix = name.isEmpty() || name.endsWith("/") ? name : name + "/";
        if (!name.isEmpty() && firstTwoIn(prefix).isEmpty()) {
            throw new XPathException(
                    "No document lies in a folder \"" + name + "\". The whole collection is collection().",
                    "FODC0002",
                    call.leaf().location());
        }
        return folder(prefix);
    }

    /** The ids of the collection's documents that meet a condition. */
    Sql documents(Sql condition) {
        return Sql.of(
                "select id from sapwood.documents where collection = %s and %s",
                Sql.number(context.target.collection().id()), condition);
    }

    Anywhere folder(String prefix) {
        List<Long> ids = firstTwoIn(prefix);
        return ids.size() == 1
                ? one(Sql.number(ids.get(0)))
                : new Anywhere(
                        context.summary.roots(),
                        prefix.isEmpty() ? null : Sql.of("in (%s)", documents(startingWith(prefix))),
                        true);
    }

    private Anywhere existing(String name) throws XPathException {
        return document(name)
                .orElseThrow(
                        () -> new XPathException(StoredCollection.notFound(name).getMessage(), "FODC0002"));
    }

    private Optional<Anywhere> document(String name) {
        return documents.computeIfAbsent(
                name,
                absent -> firstTwo(Sql.of("name = %s", SqlContext.bound(name))).stream()
                        .findFirst()
                        .map(id -> one(Sql.number(id))));
    }

    private Anywhere one(Sql id) {
        return new Anywhere(context.summary.roots(), Sql.of("= %s", id), false);
    }

    private static Sql startingWith(String prefix) {
        return prefix.isEmpty() ? Sql.TRUE : SqlValues.startsWith(Sql.of("name"), prefix);
    }

    private List<Long> firstTwoIn(String prefix) {
        return folders.computeIfAbsent(prefix, absent -> firstTwo(startingWith(prefix)));
    }

    private List<Long> firstTwo(Sql condition) {
        return context.target
                .session()
                .list(Sql.of("%s fetch first 2 rows only", documents(condition)), row -> row.number(0));
    }
}
