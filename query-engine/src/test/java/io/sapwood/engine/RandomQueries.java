package io.sapwood.engine;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import net.sf.saxon.s9api.Axis;
import net.sf.saxon.s9api.XdmNode;
import net.sf.saxon.s9api.XdmNodeKind;

/**
 * Seeded paths and FLWORs. Each step leads to a real neighbour of a sample node, and each comparison uses a real value, so
 * that most queries select something in any documents. {@link #ROOT} stands where a path starts at the documents.
 */
public final class RandomQueries {
    public static final String ROOT = "§";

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
    private static final List<String> OPERATORS = List.of("=", "=", "=", "!=", "<", "<=", ">", ">=");
    private static final int MAX_NEIGHBOURS = 3_000;

    /**
     * @param errorsMayDiffer whether the query has a part that can fail and that XQuery allows an evaluation to skip
     */
    public record Query(String text, boolean errorsMayDiffer) {}

    /** A path, and one of the nodes that it is likely to select. */
    private record Walk(String text, XdmNode sample) {}

    private final Random random;
    private final List<XdmNode> documents;
    private boolean fallible;

    public RandomQueries(Random random, List<XdmNode> documents) {
        this.random = random;
        this.documents = documents;
    }

    public Query next() {
        fallible = false;
        int kind = random.nextInt(20);
        if (kind < 2) {
            Walk start = step(new Walk(ROOT, pick(documents)), Axis.DESCENDANT, false, 0);
            Walk value =
                    step(new Walk(".", start.sample()), pick(List.of(Axis.CHILD, Axis.ATTRIBUTE, Axis.SELF)), false, 0);
            return new Query(
                    start.text() + "[" + value.text() + " " + pick(OPERATORS) + " " + number(value.sample()) + "]",
                    false);
        }
        String text = kind < 9 ? absolute().text() : kind < 14 ? around(absolute()) : kind < 16 ? loop() : join();
        return new Query(text, fallible);
    }

    /** A path of XPath that cannot fail. */
    public String nextPath() {
        fallible = false;
        String path = absolute().text();
        return fallible ? nextPath() : path;
    }

    private String around(Walk path) {
        String text = path.text();
        return switch (random.nextInt(11)) {
            case 0, 1 -> "count(" + text + ")";
            case 2 -> "exists(" + text + ")";
            case 3 -> "(" + text + ")[last()]";
            case 4 -> "(" + text + ")[" + (1 + random.nextInt(40)) + "]";
            case 5 ->
                text
                        + pick(List.of(" | ", " except ", " intersect "))
                        + absolute().text();
            case 6 ->
                walk(new Walk("(reverse(" + text + "), (" + text + ")[1])", path.sample()), 2, 1)
                        .text();
            case 7 -> "serialize(<n>{(" + text + ")[position() le 3][not(. instance of attribute())]}</n>)";
            case 8 -> "(" + text + ")[position() le 5] ! (string(), name(), self::*/sort(in-scope-prefixes(.)))";
            case 9 ->
                "count("
                        + walk(
                                        new Walk(
                                                "<n>{(" + text + ")[position() le 3]/ancestor-or-self::*[1]}</n>/*",
                                                path.sample()),
                                        2,
                                        1)
                                .text()
                        + ")";
            default -> "let $all := " + text + " return (count($all), $all[" + condition(path.sample(), 1) + "])";
        };
    }

    private String loop() {
        Walk outer = absolute();
        String where = condition(outer.sample(), 1);
        Walk inner = walk(new Walk("$x", outer.sample()), 2, 1);
        return switch (random.nextInt(4)) {
            case 0 -> "for $x in " + outer.text() + " return count(" + inner.text() + ")";
            case 1 -> "for $x at $i in " + outer.text() + " where $x[" + where + "] return ($i, " + inner.text() + ")";
            case 2 -> "(" + outer.text() + ") ! (function($x) { " + inner.text() + " })(.)";
            default ->
                "for $x in " + outer.text() + " let $y := " + inner.text()
                        + " where exists($y) stable order by count($y) return $x";
        };
    }

    private String join() {
        Walk outer = absolute();
        Walk inner = random.nextBoolean() ? outer : absolute();
        String probe = walk(new Walk("$x", outer.sample()), 1, 0).text();
        String key = inner == outer
                ? probe.replace("$x", "$y")
                : walk(new Walk("$y", inner.sample()), 1, 0).text();
        switch (random.nextInt(7)) {
            case 0 -> key = "(" + key + ")[1]/number() * 2";
            case 1 -> probe = probe + "/number()";
            case 2 -> probe = "string((" + probe + ")[1])";
            case 3 -> {
                key = "string-length((" + key + ")[1])";
                probe = pick(List.of(
                        "string-length((" + probe + ")[1])",
                        "count(" + probe + ") + 0.5",
                        probe + "[. castable as xs:double]"));
            }
            default -> {}
        }
        fallible |= key.contains("number()") || probe.contains("number()") || probe.contains("castable");
        String operator = " " + pick(OPERATORS) + " ";
        String where = (random.nextBoolean() ? key + operator + probe : probe + operator + key)
                + (random.nextInt(4) == 0 ? " and $y[" + condition(inner.sample(), 0) + "]" : "");
        String matches = "for $y in " + inner.text() + " where " + where + " return $y";
        return "for $x in (" + outer.text() + ")[position() le 12] let $m := " + matches + " return "
                + pick(List.of("count($m)", "$m[position() le 3]", "($x, $m[last()])"));
    }

    private Walk absolute() {
        Walk start = new Walk(ROOT, pick(documents));
        Walk first = step(start, random.nextInt(4) == 0 ? Axis.CHILD : Axis.DESCENDANT, true, 2);
        return random.nextInt(3) == 0 ? first : walk(first, 3, 2);
    }

    private Walk walk(Walk start, int maxSteps, int nesting) {
        Walk walk = start;
        for (int steps = 1 + random.nextInt(maxSteps); steps > 0; steps--) {
            Axis axis = random.nextInt(6) == 0 ? pick(OTHERS) : pick(DOWN);
            for (int tries = 0; tries < 3 && !walk.sample().axisIterator(axis).hasNext(); tries++) {
                axis = pick(DOWN);
            }
            walk = step(walk, axis, true, nesting);
        }
        return walk;
    }

    private Walk step(Walk from, Axis axis, boolean anyKind, int nesting) {
        List<XdmNode> neighbours =
                from.sample().axisIterator(axis).stream().limit(MAX_NEIGHBOURS).asListOfNodes();
        // Saxon's own typing fails on some paths that can select nothing at all, such as the children of an attribute.
        if (neighbours.isEmpty()) {
            return step(from, Axis.SELF, anyKind, nesting);
        }
        XdmNode sample = pick(neighbours);
        for (int tries = 0; tries < 3 && sample.getNodeName() == null; tries++) {
            sample = pick(neighbours);
        }
        String test = anyKind && random.nextInt(12) == 0 ? "node()" : test(sample);
        StringBuilder text = new StringBuilder(from.text());
        if (axis == Axis.DESCENDANT && random.nextInt(5) > 0) {
            text.append("//").append(test);
        } else if (axis == Axis.ATTRIBUTE && random.nextInt(8) == 0) {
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
            text.append('[').append(1 + random.nextInt(3)).append(']');
        }
        while (nesting > 0 && random.nextInt(5) < 2) {
            text.append('[')
                    .append(random.nextInt(4) == 0 ? position() : condition(sample, nesting - 1))
                    .append(']');
        }
        return new Walk(text.toString(), sample);
    }

    private String test(XdmNode node) {
        if (node.getNodeKind() != XdmNodeKind.ELEMENT && node.getNodeKind() != XdmNodeKind.ATTRIBUTE) {
            return switch (node.getNodeKind()) {
                case TEXT -> "text()";
                case COMMENT -> "comment()";
                case PROCESSING_INSTRUCTION ->
                    "processing-instruction(" + (random.nextBoolean() ? node.getNodeName() : "") + ")";
                default -> "document-node()";
            };
        }
        String namespace = "Q{" + node.getNodeName().getNamespace() + "}";
        return switch (random.nextInt(12)) {
            case 0 -> "*";
            case 1 -> "*:" + node.getNodeName().getLocalName();
            case 2 -> namespace + "*";
            default -> namespace + node.getNodeName().getLocalName();
        };
    }

    private String position() {
        return pick(List.of(
                "1",
                "1",
                "2",
                "5",
                "last()",
                "last()",
                "last() - 1",
                "position() < 3",
                "position() = 2 to 4",
                "count(*)"));
    }

    private String condition(XdmNode node, int nesting) {
        Walk self = new Walk(".", node);
        Walk path = random.nextInt(5) == 0 ? self : walk(self, 2, nesting);
        String text = path.text();
        return switch (random.nextInt(nesting > 0 ? 19 : 13)) {
            case 0 -> text;
            case 1 -> "not(" + text + ")";
            case 2 -> string(path.sample()) + " = " + text;
            case 3 -> text + " = (" + string(path.sample()) + ", " + string(node) + ")";
            case 4 -> "not(" + text + " != " + string(path.sample()) + ")";
            case 5 ->
                "string((" + text + ")[1]) " + pick(OPERATORS) + " "
                        + (random.nextInt(4) == 0 ? "''" : string(path.sample()));
            case 6 -> "number((" + text + ")[1]) " + pick(OPERATORS) + " " + number(path.sample());
            case 7 -> "(" + text + ")[1] eq " + string(path.sample());
            case 8 -> {
                fallible = true;
                yield random.nextBoolean()
                        ? text + " " + pick(OPERATORS) + " " + number(path.sample())
                        : text + " >= " + number(path.sample()) + " and " + number(path.sample()) + " + 9 > " + text;
            }
            case 13, 14 -> condition(node, nesting - 1) + " and " + condition(node, nesting - 1);
            case 16 -> "(some $v in " + text + " satisfies $v = " + string(path.sample()) + ")";
            case 17 ->
                "(" + pick(List.of("some", "every")) + " $v in " + text + ", $w in "
                        + walk(self, 2, nesting).text() + " satisfies " + pick(List.of("$v << $w", "$v = $w")) + ")";
            case 18 -> "(let $v := " + text + " return $v[" + condition(path.sample(), nesting - 1) + "] and $v = .)";
            case 15 -> "(" + condition(node, nesting - 1) + " or " + condition(node, nesting - 1) + ")";
            default -> text + " = " + string(path.sample());
        };
    }

    private static String string(XdmNode node) {
        String value = node.getStringValue();
        return value.length() > 200
                ? "'long'"
                : "'" + value.replace("&", "&amp;").replace("'", "''").replace("\r", "&#13;") + "'";
    }

    private String number(XdmNode node) {
        String value = node.getStringValue().strip();
        return value.matches("-?\\d{1,9}(\\.\\d+)?(e\\d)?") ? value : pick(List.of("2", "3.5", "1e2", "-4"));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
