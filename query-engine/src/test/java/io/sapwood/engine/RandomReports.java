package io.sapwood.engine;

import static io.sapwood.engine.Draft.fill;

import io.sapwood.engine.RandomPaths.Walk;

/** Queries that aggregate, group and sort. Each fixes every order that XQuery leaves open. */
final class RandomReports {
    private static final String OF_NUMBERS = """
            sum(%1)
            sum(%1, ())
            sum(%1[. = .])
            avg(%1)
            avg(%1[. > 0])
            min(%1)
            max(%1)
            max(%1[. = .])
            min(%1[. = .])
            count(distinct-values(%1))
            sort(distinct-values(%1) ! (. + 0))
            """;

    /** Of values and a collation. */
    private static final String OF_STRINGS = """
            count(%1)
            string-join(%1, '|')
            string-join(%1)
            min(%1 ! string())
            max(%1 ! string())
            count(distinct-values(%1))
            count(distinct-values(%1, %2))
            sort(distinct-values(%1))
            string-join(sort(distinct-values(%1)), ' ')
            (for $d in distinct-values(%1) order by $d descending return $d)
            """;

    private final Draft draft;
    private final RandomPaths paths;
    private final RandomValues values;
    private final RandomSelections selections;

    RandomReports(Draft draft, RandomPaths paths) {
        this.draft = draft;
        this.paths = paths;
        this.values = new RandomValues(draft);
        this.selections = new RandomSelections(draft, paths);
    }

    String aggregate() {
        Walk source = draft.oneIn(4) ? selections.filtered() : paths.source();
        return draft.oneIn(4)
                ? fill("for $x in %1 return %2", source, aggregateOf(source.as("$x")))
                : aggregateOf(source);
    }

    String grouping() {
        Walk source = paths.source();
        Walk node = source.as("$x");
        String start = "for $x in " + source + where(node);
        String key = values.key(paths.single(node));
        String aggregate = aggregateOf(node);
        // Adding 0 hides which of 0 and -0 stands for their group.
        String shown = "$k ! (if (. instance of xs:numeric) then . + 0 else .)";
        String result = draft.phrase("""
                (%1, count($x))
                (%1, %2)
                %1 || ': ' || count($x)
                ($x[1], $x[last()])
                <group key="{%1}" size="{count($x)}">{%2}</group>
                """, key.matches(".*(number|double).*") ? shown : "$k", aggregate);
        String having = draft.oneOf("", "", " where count($x) > 1", " where exists($k)", " where $x/@*");
        String query = switch (draft.below(10)) {
            case 0, 1 ->
                fill(
                        "%1 group by $k := %2, $l := %3%4 order by $k%5, $l return (%6, empty($l))",
                        start, key, values.key(paths.single(node)), having, direction(), result);
            case 2 ->
                fill(
                        "%1 let $k := %2 group by $k%3 let $n := count($x) order by $n descending, $k return %4",
                        start, key, having, result);
            case 3 ->
                fill(
                        "%1 group by $k := %2%3 order by $k%4 count $rank where $rank le 5 return ($rank, %5)",
                        start, key, having, direction(), result);
            case 4 ->
                fill("%1 count $i group by $k := %2%3 order by $i[1] return (sum($i), %4)", start, key, having, result);
            case 5 ->
                fill(
                        "%1 count $i group by $k := %2 collation %3 order by min($i) return (count($x), $x[1])",
                        start, values.string(paths.single(node)), values.collation());
            case 6 -> fill("count(%1 group by $k := %2%3 return 1)", start, key, having);
            case 7 -> {
                Walk field = paths.field(source.as("."));
                yield fill(
                        "for $k in distinct-values(%1/%2) order by $k count $i where $i le 12 return ($k, count(%1[%2 = $k]))",
                        source, field);
            }
            default -> fill("%1 group by $k := %2%3 order by $k%4 return %5", start, key, having, direction(), result);
        };
        return draft.oneIn(4) ? selections.slice(query) : query;
    }

    String ordering() {
        Walk source = paths.source();
        Walk node = source.as("$x");
        if (draft.oneIn(8)) {
            draft.declareFirst("default order empty greatest");
        }
        String keys = orderKey(node);
        while (draft.oneIn(3)) {
            keys += ", " + orderKey(node);
        }
        String result =
                draft.oneIn(2) ? "$x" : draft.oneIn(2) ? paths.field(node).text() : values.key(paths.single(node));
        String query = draft.phrase(
                """
                for $x in %1%2 stable order by %3 return %4
                for $x in %1%2 stable order by %3 return %4
                for $x at $i in %1%2 order by %3, $i descending return %4
                for $x in %1%2 stable order by %3 count $rank where $rank le 7 return ($rank, %4)
                for $x in %1%2 let $k := %5 stable order by $k descending return ($k, %4)
                for $x in %1%2 let $k := %6 order by $k return $k
                for $x in sort(%1, (), function($x) { %6 })%2 return %4
                """,
                source, where(node), keys, result, values.key(paths.single(node)), values.string(paths.single(node)));
        return switch (draft.below(4)) {
            case 0 -> selections.slice(query);
            case 1 -> fill(draft.oneOf("(%1)[position() le %2]", "subsequence(%1, 1, %2)"), query, 1 + draft.below(10));
            default -> query;
        };
    }

    /** A query that needs every value of a plain path, so that no evaluation may hide the error of one. */
    String failure() {
        Walk field = paths.field(paths.records());
        String cast = values.cast(field.as("."));
        String whole = draft.phrase("""
                sum(%1)
                avg(%1)
                min(%1)
                max(%1)
                sum(%1 ! %2)
                count(%1[%2 > 2])
                count(for $x in %1 where $x > 2 return $x)
                max(for $x in %1 group by $k := xs:integer($x) return $k)
                string-join(for $x in %1 order by xs:decimal($x) return xs:decimal($x), ' ')
                """, field, cast);
        return draft.phrase("""
                %1
                %1
                try { %1 } catch * { local-name-from-QName($err:code) }
                try { %1 } catch err:XPTY0004 { 'type' }
                <result>{try { %1 } catch err:FORG0001 | err:FOAR0001 { 'none' }}</result>
                %2 ! (try { %3 } catch * { local-name-from-QName($err:code) })
                count(%2[try { %3 > 2 } catch * { true() }])
                for $x in %2 return if (string-length($x) > 6) then error(xs:QName('err:FOER0000')) else string($x)
                """, whole, field, cast);
    }

    private String aggregateOf(Walk nodes) {
        Walk field = paths.field(nodes);
        return switch (draft.below(7)) {
            case 0 -> draft.fallible(fill("%1(%2)", draft.oneOf("sum", "avg", "min", "max"), field));
            case 1 -> fill("%1(%2[number() = number()])", draft.oneOf("sum", "avg", "min", "max"), field);
            case 2, 3 -> draft.phrase(OF_NUMBERS, mapped(field, false));
            case 4 -> draft.phrase(OF_STRINGS, mapped(field, true), values.collation());
            default -> draft.phrase(OF_STRINGS, field, values.collation());
        };
    }

    private String mapped(Walk field, boolean toStrings) {
        Walk one = field.as(draft.oneOf(".", "$v"));
        String template = one.text().equals(".") ? draft.oneOf("(%1 ! (%2))", "(%1/(%2))") : "(for $v in %1 return %2)";
        return fill(template, field, toStrings ? "string(" + values.string(one) + ")" : values.number(one));
    }

    private String where(Walk node) {
        return draft.oneIn(4) ? " where " + paths.conditions().on(node, 0) : "";
    }

    private String orderKey(Walk node) {
        return switch (draft.below(8)) {
            case 0 -> values.string(paths.single(node)) + direction() + " collation " + values.collation();
            case 1 -> "count(" + paths.field(node) + ")" + direction();
            case 2 ->
                draft.fallible(draft.oneIn(2) ? paths.field(node).text() : values.cast(paths.single(node)))
                        + direction();
            default -> values.key(paths.single(node)) + direction();
        };
    }

    private String direction() {
        return draft.oneOf("", " ascending", " descending", " descending")
                + draft.oneOf("", "", " empty least", " empty greatest");
    }
}
