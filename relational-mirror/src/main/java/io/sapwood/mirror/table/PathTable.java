package io.sapwood.mirror.table;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import net.sf.saxon.type.Type;
import org.jspecify.annotations.Nullable;

/** One collection's rows of the table of paths. A parent's id is lower than its children's. Threads may add paths side by side. */
public final class PathTable {
    /** Past this, the column {@code xpath} is null. It would grow with the square of a document's depth. */
    private static final int MAX_XPATH_CHARS = 2_000;

    /** What a path leads to. */
    public enum Kind {
        DOCUMENT(Type.DOCUMENT),
        ELEMENT(Type.ELEMENT),
        TEXT(Type.TEXT),
        ATTRIBUTE(Type.ATTRIBUTE),
        NAMESPACE(Type.NAMESPACE),
        COMMENT(Type.COMMENT),
        PROCESSING_INSTRUCTION(Type.PROCESSING_INSTRUCTION);

        private final int saxonType;

        Kind(int saxonType) {
            this.saxonType = saxonType;
        }

        public static Kind of(NodeKind kind) {
            return kind == NodeKind.INSTRUCTION ? PROCESSING_INSTRUCTION : valueOf(kind.name());
        }

        public int saxonType() {
            return saxonType;
        }

        /** As the table and replies spell it. */
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }

        public boolean isParent() {
            return this == DOCUMENT || this == ELEMENT;
        }

        public boolean inStartTag() {
            return this == ATTRIBUTE || this == NAMESPACE;
        }
    }

    /**
     * The last step of a path.
     *
     * @param parent 0 for the path of document nodes
     */
    public record Step(int parent, Kind kind, String uri, String name) {}

    private record Entry(Step step, int depth, @Nullable String xpath) {}

    private final long collection;
    private final Map<Integer, Entry> entries = new LinkedHashMap<>();
    private final Map<Step, Integer> ids = new ConcurrentHashMap<>();

    public PathTable(Session session, long collection) {
        this.collection = collection;
        try (Rows rows = session.query(Sql.of(
                "select id, parent, kind, uri, name, depth, xpath from sapwood.paths where collection = %s order by id",
                Sql.bound(collection)))) {
            while (rows.next()) {
                Kind kind = Kind.valueOf(rows.string(2).toUpperCase(Locale.ROOT).replace('-', '_'));
                Step step = new Step((int) rows.number(1), kind, rows.string(3), rows.string(4));
                add((int) rows.number(0), new Entry(step, (int) rows.number(5), rows.optionalString(6)));
            }
        }
    }

    /** In ascending order. */
    public Set<Integer> ids() {
        return entries.keySet();
    }

    public Step step(int path) {
        return entry(path).step();
    }

    public Kind kind(int path) {
        return step(path).kind();
    }

    /** 0 for the root element. */
    public int depth(int path) {
        return entry(path).depth();
    }

    /** The path of document nodes, inserted if it is new. */
    public int root(Session session) {
        return obtain(session, new Step(0, Kind.DOCUMENT, "", ""));
    }

    /** The path one step below another, inserted if it is new. */
    public int child(Session session, int parent, NodeKind kind, Name name) {
        return obtain(session, new Step(parent, Kind.of(kind), name.uri(), name.local()));
    }

    private int obtain(Session session, Step step) {
        Integer known = ids.get(step);
        return known != null ? known : insert(session, step);
    }

    private synchronized int insert(Session session, Step step) {
        Integer known = ids.get(step);
        if (known != null) {
            return known;
        }

        Entry entry =
                step.parent() == 0 ? new Entry(step, -1, "/") : new Entry(step, depth(step.parent()) + 1, xpath(step));
        Sql insert = Sql.of(
                "insert into sapwood.paths (collection, parent, kind, uri, name, depth, xpath) values (%s, %s, %s, %s, %s, %s, %s)",
                Sql.number(collection),
                step.parent() == 0 ? Sql.NULL : Sql.number(step.parent()),
                Sql.bound(step.kind().label()),
                Sql.bound(step.uri()),
                Sql.bound(step.name()),
                Sql.number(entry.depth()),
                entry.xpath() == null ? Sql.NULL : Sql.bound(entry.xpath()));
        int id =
                session.insert(insert, Sql.of("id"), row -> (int) row.number(0)).get(0);
        add(id, entry);
        return id;
    }

    private @Nullable String xpath(Step step) {
        String above = entry(step.parent()).xpath();
        String name = step.uri().isEmpty() ? step.name() : "Q{" + step.uri() + "}" + step.name();
        String last = switch (step.kind()) {
            case DOCUMENT, ELEMENT -> name;
            case ATTRIBUTE -> "@" + name;
            case NAMESPACE -> "namespace::" + step.name();
            case TEXT, COMMENT, PROCESSING_INSTRUCTION -> step.kind().label() + "(" + name + ")";
        };
        return above == null || above.length() + last.length() >= MAX_XPATH_CHARS
                ? null
                : (above.equals("/") ? "" : above) + "/" + last;
    }

    private Entry entry(int path) {
        return requireNonNull(entries.get(path));
    }

    private void add(int id, Entry entry) {
        entries.put(id, entry);
        ids.put(entry.step(), id);
    }
}
