package io.sapwood.mirror.run;

import com.carrotsearch.hppc.LongArrayDeque;
import io.sapwood.engine.Output;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.xml.XmlWriter;
import io.sapwood.mirror.run.Markup.Leaf;
import io.sapwood.mirror.table.PathTable;
import io.sapwood.mirror.table.PathTable.Kind;
import io.sapwood.mirror.table.Rows;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Script;
import io.sapwood.model.node.Name;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Makes nodes of the rows of {@link Script.Subtrees}. Nothing here recurses, so depth costs no stack. */
final class Rebuilder {
    private static final int DOCUMENT = 0;
    private static final int ID = 1;
    private static final int PARENT = 2;
    private static final int NODE = 3;
    private static final int ATTRIBUTE = 6;
    private static final int CACHED_ANCESTORS = 20_000;

    /** An element's parent, and its own namespace declarations. */
    private record Ancestor(long parent, List<Leaf> declarations) {}

    private final Session session;
    private final PathTable paths;
    private final boolean hasNamespaces;
    private final Map<Long, Ancestor> ancestors = new HashMap<>();
    private long document = -1;
    private @Nullable String documentName;

    Rebuilder(Session session, PathTable paths) {
        this.session = session;
        this.paths = paths;
        hasNamespaces = paths.ids().stream().anyMatch(path -> paths.kind(path) == Kind.NAMESPACE);
    }

    /** Adds the item at the cursor to the result, and passes its rows. */
    void item(RowCursor cursor, Output out) throws IOException, XPathException {
        List<@Nullable Object> keys = cursor.keys();
        Leaf node = leaf(cursor, NODE);
        enter(number(cursor, DOCUMENT));
        if (documentName == null) {
            documentName = session.first(
                            Sql.of("select name from sapwood.documents where id = %s", Sql.bound(document)),
                            row -> row.string(0))
                    .orElseThrow();
        }
        boolean attribute = node.kind() == Kind.ATTRIBUTE;
        out.stored(
                node.kind().label(),
                attribute ? node.name().toString() : null,
                documentName,
                number(cursor, ID),
                value -> {
                    if (attribute || node.kind() == Kind.TEXT) {
                        value.write(node.value());
                    } else {
                        replay(cursor, new Markup.Written(new XmlWriter(value)));
                    }
                });
        while (cursor.isAt(keys)) {
            cursor.advance();
        }
    }

    /** Gives the nodes of the item at the cursor, and passes its rows. */
    void replay(RowCursor cursor, Markup markup) throws IOException, XPathException {
        List<@Nullable Object> keys = cursor.keys();
        enter(number(cursor, DOCUMENT));
        LongArrayDeque open = new LongArrayDeque();
        while (cursor.isAt(keys)) {
            long id = number(cursor, ID);
            long parent = number(cursor, PARENT);
            Leaf node = leaf(cursor, NODE);
            for (; !open.isEmpty() && open.getLast() != parent; open.removeLast()) {
                markup.endElement();
            }
            if (node.kind() != Kind.ELEMENT) {
                cursor.advance();
                if (node.kind() != Kind.DOCUMENT) {
                    markup.leaf(node);
                }
                continue;
            }
            List<Leaf> tag = new ArrayList<>();
            for (; cursor.isAt(keys) && number(cursor, ID) == id; cursor.advance()) {
                if (number(cursor, ATTRIBUTE) != 0) {
                    tag.add(leaf(cursor, ATTRIBUTE));
                }
            }
            markup.startElement(node.name(), open.isEmpty() && hasNamespaces ? withAllInScope(tag, parent) : tag);
            open.addLast(id);
        }
        for (; !open.isEmpty(); open.removeLast()) {
            markup.endElement();
        }
    }

    /** An element that is taken out of its document declares every namespace in scope, the innermost first. */
    private List<Leaf> withAllInScope(List<Leaf> tag, long parent) {
        Map<Name, Leaf> inScope = new LinkedHashMap<>();
        tag.stream().filter(leaf -> leaf.kind() == Kind.NAMESPACE).forEach(leaf -> inScope.put(leaf.name(), leaf));
        for (long at = parent; at != 0; ) {
            Ancestor ancestor = ancestors.computeIfAbsent(at, this::ancestor);
            ancestor.declarations().forEach(leaf -> inScope.putIfAbsent(leaf.name(), leaf));
            at = ancestor.parent();
        }
        return Stream.concat(
                        inScope.values().stream().filter(leaf -> !leaf.value().isEmpty()),
                        tag.stream().filter(leaf -> leaf.kind() != Kind.NAMESPACE))
                .toList();
    }

    private Ancestor ancestor(long id) {
        Guard.check();
        long parent = 0;
        List<Leaf> declarations = new ArrayList<>();
        try (Rows rows = session.query(Sql.of(
                "select n.parent, a.path, a.prefix, a.content from sapwood.nodes n"
                        + " left join sapwood.attributes a on a.document = n.document and a.parent = n.id"
                        + " where n.document = %s and n.id = %s order by a.bucket_start",
                Sql.bound(document), Sql.bound(id)))) {
            while (rows.next()) {
                parent = rows.number(0);
                if (rows.number(1) != 0 && paths.kind((int) rows.number(1)) == Kind.NAMESPACE) {
                    declarations.add(leaf(rows, 1));
                }
            }
        }
        return new Ancestor(parent, declarations);
    }

    private void enter(long id) {
        if (id != document || ancestors.size() > CACHED_ANCESTORS) {
            document = id;
            documentName = null;
            ancestors.clear();
        }
    }

    private Leaf leaf(RowCursor cursor, int column) {
        return leaf(cursor.row(), cursor.keys().size() + column);
    }

    /** Reads the columns path, prefix and content. */
    private Leaf leaf(Rows row, int column) {
        PathTable.Step step = paths.step((int) row.number(column));
        return new Leaf(
                step.kind(),
                new Name(row.string(column + 1), step.uri(), step.name()),
                step.kind().isParent() ? "" : row.string(column + 2));
    }

    private static long number(RowCursor cursor, int column) {
        return cursor.row().number(cursor.keys().size() + column);
    }
}
