package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Nodes.Anywhere;
import io.sapwood.store.StoredCollection;
import java.util.List;
import java.util.Optional;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.trans.XPathException;

/** The document nodes that paths start from. Names are looked up at once, so that the planner knows the ids. */
final class Roots {
    private Roots() {}

    /** What a leading {@code /} is where nothing has set the focus. */
    static Anywhere outermost(Context context) {
        String name = context.target.document();
        return name == null
                ? folder(context, "")
                : document(context, name).orElseThrow(() -> StoredCollection.notFound(name));
    }

    static Anywhere of(Context context, Row node) {
        return one(context, node.document());
    }

    /** A call of {@code doc} or {@code collection}. */
    static Anywhere named(Context context, Expression call, Scope scope) throws XPathException {
        if (Grammar.function(call).equals("doc")) {
            String name = context.constantString(Grammar.argument(call, 0), scope, "name of a document");
            return document(context, name)
                    .orElseThrow(() -> Context.error(
                            "FODC0002", StoredCollection.notFound(name).getMessage(), call));
        }
        String name = Grammar.operands(call).isEmpty()
                ? ""
                : context.constantString(Grammar.argument(call, 0), scope, "name of a folder");
        String prefix = name.isEmpty() || name.endsWith("/") ? name : name + "/";
        if (!name.isEmpty() && firstTwo(context, startingWith(prefix)).isEmpty()) {
            throw Context.error(
                    "FODC0002",
                    "No document lies in a folder \"" + name + "\". The whole collection is collection().",
                    call);
        }
        return folder(context, prefix);
    }

    /** The ids of the collection's documents that meet a condition. */
    static Sql documents(Context context, Sql condition) {
        return Sql.of(
                "select id from sapwood.documents where collection = %s and %s",
                Sql.number(context.target.collection().id()), condition);
    }

    private static Optional<Anywhere> document(Context context, String name) {
        return firstTwo(context, Sql.of("name = %s", Context.bound(name))).stream()
                .findFirst()
                .map(id -> one(context, Sql.number(id)));
    }

    static Anywhere folder(Context context, String prefix) {
        Sql condition = prefix.isEmpty() ? Sql.TRUE : startingWith(prefix);
        List<Long> ids = firstTwo(context, condition);
        return ids.size() == 1
                ? one(context, Sql.number(ids.get(0)))
                : new Anywhere(
                        context.summary.roots(),
                        prefix.isEmpty() ? null : Sql.of("in (%s)", documents(context, condition)),
                        true);
    }

    private static Anywhere one(Context context, Sql id) {
        return new Anywhere(context.summary.roots(), Sql.of("= %s", id), false);
    }

    private static Sql startingWith(String prefix) {
        return Values.startsWith(Sql.of("name"), prefix);
    }

    private static List<Long> firstTwo(Context context, Sql condition) {
        return context.target
                .session()
                .list(Sql.of("%s fetch first 2 rows only", documents(context, condition)), row -> row.number(0));
    }
}
