package io.sapwood.engine;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import net.sf.saxon.s9api.Axis;
import net.sf.saxon.s9api.XdmNode;
import net.sf.saxon.s9api.XdmNodeKind;

/** Paths in which each step leads to a real neighbour of a sample node, so that most select something in any documents. */
final class RandomPaths {
    private static final List<Axis> DOWN = List.of(
            Axis.CHILD,
            Axis.CHILD,
            Axis.CHILD,
            Axis.DESCENDANT,
            Axis.DESCENDANT,
            Axis.ATTRIBUTE,
            Axis.DESCENDANT_OR_SELF);
    private static final List<Axis> OTHERS = List.of(
            Axis.PARENT,
            Axis.ANCESTOR,
            Axis.ANCESTOR_OR_SELF,
            Axis.SELF,
            Axis.FOLLOWING_SIBLING,
            Axis.PRECEDING_SIBLING,
            Axis.FOLLOWING,
            Axis.PRECEDING);
    private static final int MAX_NEIGHBOURS = 3_000;

    /** A path, and one of the nodes that it is likely to select. */
    record Walk(String text, XdmNode sample) {
        /** The same nodes under another name, such as a variable that is bound to them. */
        Walk as(String name) {
            return new Walk(name, sample);
        }

        @Override
        public String toString() {
            return text;
        }
    }

    private final Draft draft;
    private final List<XdmNode> documents;
    private final RandomConditions conditions;

    RandomPaths(Draft draft, List<XdmNode> documents) {
        this.draft = draft;
        this.documents = documents;
        this.conditions = new RandomConditions(draft, this);
    }

    /** Predicates hold paths, and paths predicates. */
    RandomConditions conditions() {
        return conditions;
    }

    /** A path without predicates to elements, which mostly have fields. */
    Walk records() {
        XdmNode document = draft.pick(documents);
        List<XdmNode> elements = neighbours(document, Axis.DESCENDANT);
        XdmNode sample = draft.pick(elements);
        for (int tries = 0; tries < 8 && fields(sample).size() < 2; tries++) {
            sample = draft.pick(elements);
        }
        if (sample.getNodeKind() != XdmNodeKind.ELEMENT) {
            return new Walk(RandomQueries.ROOT + "//*", fields(document).get(0));
        }
        String steps = "/" + test(sample);
        boolean whole = draft.oneIn(3);
        for (XdmNode above = sample.getParent(); whole && !above.equals(document); above = above.getParent()) {
            steps = "/" + test(above) + steps;
        }
        return new Walk(RandomQueries.ROOT + (whole ? "" : "/") + steps, sample);
    }

    /** Records, which are sometimes filtered, and sometimes any nodes at all. */
    Walk source() {
        if (draft.oneIn(8)) {
            return absolute();
        }
        Walk records = records();
        return draft.oneIn(4) ? records.as(records + "[" + conditions.on(records.sample(), 0) + "]") : records;
    }

    /** A short path without predicates to values of a node. There may be any number of them. */
    Walk field(Walk from) {
        List<XdmNode> fields = fields(from.sample());
        if (fields.isEmpty() || draft.oneIn(12)) {
            return from;
        }
        XdmNode sample = draft.pick(fields);
        String start = from.text().equals(".") && !draft.oneIn(4) ? "" : from + "/";
        if (sample.getNodeKind() == XdmNodeKind.ATTRIBUTE) {
            return new Walk(start + "@" + test(sample), sample);
        }
        Walk child = new Walk((draft.oneIn(8) ? from + "//" : start) + test(sample), sample);
        if (draft.oneIn(8)) {
            return child.as(child + "/text()");
        }
        return draft.oneIn(fields(sample).isEmpty() ? 8 : 2) ? field(child) : child;
    }

    /** A field that is one node at most. */
    Walk single(Walk from) {
        Walk field = field(from);
        String steps = field.text().startsWith(from + "/")
                ? field.text().substring(from.text().length() + 1)
                : field.text();
        if (field.equals(from) || steps.matches("@[\\w-]+")) {
            return field;
        }
        return field.as(
                steps.matches("[\\w-]+") ? field + "[1]" : "(" + field + ")" + draft.oneOf("[1]", "[1]", "[last()]"));
    }

    /** How many elements of all the documents have this one's name. */
    long namesakes(XdmNode element) {
        return documents.stream()
                .mapToLong(document -> document.axisIterator(Axis.DESCENDANT, element.getNodeName()).stream()
                        .count())
                .sum();
    }

    private static List<XdmNode> fields(XdmNode node) {
        return Stream.of(Axis.ATTRIBUTE, Axis.CHILD)
                .flatMap(axis -> neighbours(node, axis).stream())
                .filter(field ->
                        field.getNodeKind() == XdmNodeKind.ATTRIBUTE || field.getNodeKind() == XdmNodeKind.ELEMENT)
                .toList();
    }

    private static List<XdmNode> neighbours(XdmNode node, Axis axis) {
        return node.axisIterator(axis).stream().limit(MAX_NEIGHBOURS).asListOfNodes();
    }

    Walk absolute() {
        Walk start = new Walk(RandomQueries.ROOT, draft.pick(documents));
        Walk first = step(start, draft.oneIn(4) ? Axis.CHILD : Axis.DESCENDANT, true, 2);
        return draft.oneIn(3) ? first : walk(first, 3, 2);
    }

    Walk walk(Walk start, int maxSteps, int nesting) {
        Walk walk = start;
        for (int steps = 1 + draft.below(maxSteps); steps > 0; steps--) {
            Axis axis = draft.oneIn(6) ? draft.pick(OTHERS) : draft.pick(DOWN);
            for (int tries = 0; tries < 3 && !walk.sample().axisIterator(axis).hasNext(); tries++) {
                axis = draft.pick(DOWN);
            }
            walk = step(walk, axis, true, nesting);
        }
        return walk;
    }

    Walk step(Walk from, Axis axis, boolean anyKind, int nesting) {
        List<XdmNode> neighbours = neighbours(from.sample(), axis);
        // Saxon's own typing fails on some paths that can select nothing at all, such as the children of an attribute.
        if (neighbours.isEmpty()) {
            return step(from, Axis.SELF, anyKind, nesting);
        }
        XdmNode sample = draft.pick(neighbours);
        for (int tries = 0; tries < 3 && sample.getNodeName() == null; tries++) {
            sample = draft.pick(neighbours);
        }
        String test = anyKind && draft.oneIn(12) ? "node()" : test(sample);
        StringBuilder text = new StringBuilder(from.text());
        if (axis == Axis.DESCENDANT && draft.below(5) > 0) {
            text.append("//").append(test);
        } else if (axis == Axis.ATTRIBUTE && draft.oneIn(8)) {
            text.append("//@").append(test);
        } else {
            text.append('/')
                    .append(axis.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                    .append("::")
                    .append(test);
        }
        // From every node of a large document, these axes would take quadratic time.
        if (axis == Axis.FOLLOWING
                || axis == Axis.PRECEDING
                || neighbours.size() == MAX_NEIGHBOURS && OTHERS.contains(axis)) {
            text.append('[').append(1 + draft.below(3)).append(']');
        }
        while (nesting > 0 && draft.below(5) < 2) {
            text.append('[')
                    .append(draft.oneIn(4) ? position() : conditions.on(sample, nesting - 1))
                    .append(']');
        }
        return new Walk(text.toString(), sample);
    }

    String test(XdmNode node) {
        if (node.getNodeKind() != XdmNodeKind.ELEMENT && node.getNodeKind() != XdmNodeKind.ATTRIBUTE) {
            return switch (node.getNodeKind()) {
                case TEXT -> "text()";
                case COMMENT -> "comment()";
                case PROCESSING_INSTRUCTION ->
                    "processing-instruction(" + (draft.oneIn(2) ? node.getNodeName() : "") + ")";
                default -> "document-node()";
            };
        }
        String namespace = "Q{" + node.getNodeName().getNamespace() + "}";
        return switch (draft.below(12)) {
            case 0 -> "*";
            case 1 -> "*:" + node.getNodeName().getLocalName();
            case 2 -> namespace + "*";
            default ->
                (namespace.equals("Q{}") ? "" : namespace) + node.getNodeName().getLocalName();
        };
    }

    String position() {
        return draft.oneOf(
                "1",
                "1",
                "2",
                "5",
                "last()",
                "last()",
                "last() - 1",
                "position() < 3",
                "position() = 2 to 4",
                "count(*)");
    }
}
