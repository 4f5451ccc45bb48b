package io.sapwood.mirror;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.TestQueries;
import io.sapwood.model.node.RandomXml;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Seeded queries within the SQL engine's grammar, over the names and values of {@link RandomXml}. */
final class GrammarQueries {
    private static final List<String> TESTS = List.of("a", "b", "c", "d", "a", "b", "*", "*", "*:c", "p:a", "p:*");
    private static final List<String> LEAVES =
            List.of("text()", "node()", "@x", "@y", "@*", "@p:x", "comment()", "processing-instruction()");
    private static final List<String> OPERATORS = List.of("=", "=", "=", "!=", "<", "<=", ">", ">=");
    private static final List<String> POSITIONS =
            List.of("1", "1", "2", "3", "last()", "position() < 3", "position() > 1", "position() = last()");
    private static final List<String> AXES = List.of(
            "parent::",
            "self::",
            "descendant::",
            "descendant-or-self::",
            "following-sibling::",
            "ancestor::",
            "preceding-sibling::");
    private static final List<String> SEARCHES = List.of(
            "otter", "red fox", "\"red fox\"", "heron otter", "otter OR heron", "her*", "fox -otter", "水", "2 heron");

    private final Random random;
    private final boolean inH2;
    private final List<String> documents;
    private final List<String> variables = new ArrayList<>();

    /** @param inH2 leaves out what needs a correlated table, which H2 lacks */
    GrammarQueries(Random random, List<String> documents, boolean inH2) {
        this.inH2 = inH2;
        this.random = random;
        this.documents = documents;
    }

    ObjectNode next() {
        variables.clear();
        String query = switch (random.nextInt(10)) {
            case 0, 1, 2 -> absolute(2);
            case 3 -> pick(List.of("count", "exists", "empty", "data")) + "(" + absolute(2) + ")";
            case 4 -> "<all>{" + elements(1) + "}{count(" + absolute(1) + ")}</all>";
            case 5 -> search() + (random.nextBoolean() ? "" : steps(1, true));
            default -> flwor(2);
        };
        ObjectNode request = TestQueries.request(query);
        request.putObject("namespaces").put("p", "urn:p");
        if (random.nextInt(4) == 0) {
            request.put("document", pick(documents));
        }
        return random.nextInt(6) == 0 ? request.put("offset", random.nextInt(3)).put("limit", 4) : request;
    }

    private String flwor(int depth) {
        int outer = variables.size();
        StringBuilder query = new StringBuilder();
        for (int loops = 1 + random.nextInt(outer == 0 ? 2 : 1); loops > 0; loops--) {
            String sequence = variables.isEmpty()
                    ? elements(1)
                    : random.nextInt(3) == 0
                            ? "(" + elements(0) + ")[position() < 6]"
                            : pick(variables) + steps(1, false);
            query.append("for ").append(bind()).append(" in ").append(sequence).append(' ');
        }
        String sequence = pick(variables) + steps(1, true);
        query.append("let $l").append(outer).append(" := ").append(sequence).append(' ');
        if (random.nextBoolean()) {
            query.append("where ")
                    .append(random.nextInt(4) == 0 ? "count($l" + outer + ") > 1" : condition(pick(variables), 1));
        }
        if (random.nextInt(3) == 0) {
            String key = pick(List.of(
                    "count($l" + outer + ")",
                    pick(variables) + "/@x",
                    "number(" + pick(variables) + "/@n)",
                    "string(" + pick(variables) + ")"));
            query.append(" stable order by ")
                    .append(key)
                    .append(pick(List.of("", " descending")))
                    .append(pick(List.of("", " empty greatest")));
        }
        query.append(" return ").append(result("$l" + outer, depth));
        variables.subList(outer, variables.size()).clear();
        return query.toString();
    }

    private String result(String let, int depth) {
        String variable = pick(variables);
        return switch (random.nextInt(depth > 1 ? 11 : 6)) {
            case 0 -> variable;
            case 1 -> let;
            case 2 -> "(count(" + let + "), string(" + variable + "), data(" + variable + "/@x))";
            case 3 -> "<i n='{count(" + let + ")}' v='v:{" + variable + "/*/@y}'>{" + variable + "/text()}</i>";
            case 4 -> "<i>{" + variable + "/@x}t{" + variable + steps(1, false) + "}<j>{data(" + let + "), 1}</j></i>";
            case 5 -> condition(variable, 0);
            case 6 -> "<o>{string(" + variable + "/@y)}{data(" + flworOfNodes() + ")}</o>";
            case 7 -> "if (" + condition(variable, 0) + ") then " + result(let, 0) + " else " + result(let, 0);
            case 8 ->
                inH2
                        ? variable
                        : "for $d at $at in distinct-values(" + variable
                                + "//@*) return <d at='{$at}'>{$d, count(//*[@x = $d])}</d>";
            case 9 -> pick(List.of("sum", "avg", "min", "max")) + "(" + variable + "//@n)";
            default -> "(<o/>, " + flwor(depth - 1) + ")";
        };
    }

    private String flworOfNodes() {
        return "for $n in " + pick(variables) + steps(0, false) + " where " + condition("$n", 0) + " return $n/..";
    }

    private String bind() {
        variables.add("$v" + variables.size());
        return variables.get(variables.size() - 1);
    }

    private String search() {
        String options = random.nextInt(3) > 0 ? "" : pick(List.of(", 'minDepth': 2", ", 'within': " + elements(0)));
        return "sapwood:search('" + pick(SEARCHES) + "', map {'order': 'document'" + options + "})";
    }

    private String absolute(int depth) {
        return random.nextInt(6) == 0
                ? "(" + root() + steps(depth - 1, true) + ")[" + pick(POSITIONS) + "]"
                : root() + steps(depth, true);
    }

    private String elements(int depth) {
        return root() + steps(depth, false);
    }

    private String root() {
        return pick(List.of("", "", "doc('" + pick(documents) + "')", "collection()"))
                + pick(List.of("/*", "//" + pick(TESTS)));
    }

    private String steps(int depth, boolean mayEndInLeaf) {
        StringBuilder path = new StringBuilder();
        for (int steps = 1 + random.nextInt(3) / 2; steps > 0; steps--) {
            boolean leaf = mayEndInLeaf && steps == 1 && random.nextInt(3) == 0;
            path.append(pick(List.of("/", "/", "//")))
                    .append(
                            leaf
                                    ? pick(LEAVES)
                                    : random.nextInt(8) > 0
                                            ? pick(TESTS)
                                            : pick(inH2 ? AXES.subList(0, AXES.indexOf("ancestor::")) : AXES)
                                                    + pick(TESTS));
            while (depth > 0 && random.nextInt(3) == 0) {
                path.append('[')
                        .append(
                                random.nextInt(3) == 0
                                        ? pick(POSITIONS)
                                        : leaf
                                                ? ". " + pick(OPERATORS) + " '" + pick(RandomXml.VALUES) + "'"
                                                : condition(".", depth - 1))
                        .append(']');
            }
        }
        return path.toString();
    }

    private String condition(String from, int depth) {
        String path = from + steps(depth, true);
        String value = "'" + pick(RandomXml.VALUES) + "'";
        String operator = " " + pick(OPERATORS) + " ";
        return switch (random.nextInt(depth > 0 ? 16 : 10)) {
            case 0 -> "boolean(" + path + ")";
            case 1, 2 -> path + operator + value;
            case 3 -> from + operator + value;
            case 4 -> from + "/" + pick(List.of("@n", "*/@n")) + operator + random.nextInt(9) / 2.0;
            case 5 -> path + operator + (variables.isEmpty() ? from : pick(variables)) + "/" + pick(LEAVES);
            case 6 -> "count(" + path + ")" + operator + random.nextInt(3);
            case 7 -> pick(List.of("exists", "empty", "not")) + "(" + path + ")";
            case 8 ->
                pick(List.of("contains", "starts-with", "ends-with")) + "("
                        + pick(List.of(from, from + "/@x", "(" + path + ")[1]")) + ", '"
                        + pick(List.of("o", "2", "水", "", "red")) + "')";
            case 9 -> "(" + path + ")[last()]" + operator + "(" + value + ", 'otter')";
            case 11 ->
                "(" + pick(List.of("some", "every")) + " $q in " + from + steps(0, false) + " satisfies "
                        + condition("$q", 0) + ")";
            case 12 ->
                from + "/@n " + pick(List.of("+", "-", "*", "div")) + " count(" + path + ")" + operator
                        + random.nextInt(4);
            case 13 ->
                (inH2 ? "count" : pick(List.of("min", "max", "sum", "avg"))) + "(" + from + "//@n)" + operator
                        + random.nextInt(4);
            case 10 -> "not(" + condition(from, depth - 1) + ")";
            default ->
                "(" + condition(from, depth - 1) + pick(List.of(" and ", " or ")) + condition(from, depth - 1) + ")";
        };
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
