package io.sapwood.engine;

import static io.sapwood.engine.Draft.fill;

import io.sapwood.engine.RandomPaths.Walk;
import net.sf.saxon.s9api.Axis;

/** Queries that select nodes: one filter in many phrasings, and what may be done with the nodes that it leaves. */
final class RandomSelections {
    /** Of a path and a condition on $x. */
    private static final String FILTERS = """
            for $x in %1 where %2 return $x
            for $x in %1 let $keep := boolean(%2) where $keep return $x
            for $x in %1 return if (%2) then $x else ()
            for $x in %1 return $x[boolean(%2)]
            for $x at $i in %1 where $i mod 2 = 1 where %2 return $x
            let $all := %1 for $x in $all where not(%2) return $x
            %1 ! (let $x := . where %2 return $x)
            filter(%1, function($x) { boolean(%2) })
            let $keep := function($x as node()) as xs:boolean { boolean(%2) } return (%1)[$keep(.)]
            for-each(%1, function($x) { $x[%2] })
            """;

    private static final String SLICES = """
            subsequence(%1, %2, %3)
            subsequence(%1, 1, %3)
            subsequence(%1, %2)
            subsequence(%1, -1.5, %3)
            head(%1)
            tail(%1)
            head(tail(%1))
            reverse(%1)[%2]
            remove(%1, %2)
            %1[%2]
            %1[position() le %3]
            %1[position() = %2 to %2 + %3]
            %1[position() > last() - %3]
            %1[position() mod %2 = 0]
            %1[last()]
            """;

    private static final String NEIGHBOURS = """
            ..
            ../..
            ../@*
            ../*[%1]
            parent::*[%2]
            ancestor::*[%1]
            ancestor::*[%2][%1]
            ancestor-or-self::*[%1]/@*
            (ancestor::*)[%1]
            following-sibling::*[%1]
            following-sibling::*[1][%2]
            following-sibling::*[%2][1]
            following-sibling::node()[1]
            preceding-sibling::*[%1]
            preceding-sibling::*[%2][1]
            (preceding-sibling::*)[%1]
            following::*[1]
            preceding::*[2]
            """;

    private final Draft draft;
    private final RandomPaths paths;
    private final RandomValues values;

    RandomSelections(Draft draft, RandomPaths paths) {
        this.draft = draft;
        this.paths = paths;
        this.values = new RandomValues(draft);
    }

    String next() {
        return switch (draft.below(20)) {
            case 0 -> {
                Walk start = paths.records();
                Walk value = paths.step(start.as("."), draft.oneIn(2) ? Axis.CHILD : Axis.ATTRIBUTE, false, 0);
                yield fill("%1[%2 %3 %4]", start, value, values.operator(), values.numberNear(value.sample()));
            }
            case 1, 2, 3, 4 -> paths.absolute().text();
            case 5, 6, 7 -> around(paths.absolute());
            case 8, 9 -> loop();
            case 10 -> quantifier();
            case 11 -> recursion();
            case 12 -> union();
            case 13, 14 -> neighbours();
            default -> used(filtered());
        };
    }

    /** Some of a sequence's items, by their positions. */
    String slice(String items) {
        return draft.phrase(SLICES, "(" + items + ")", 1 + draft.below(6), draft.below(12));
    }

    /** Nodes that meet a condition, in brackets. */
    Walk filtered() {
        Walk source = paths.source();
        int nesting = draft.below(2);
        if (draft.oneIn(3)) {
            String template = draft.oneOf("(%1[%2])", "((%1)[%2])", "(%1 ! .[%2])", "(let $all := %1 return $all[%2])");
            return source.as(fill(template, source, paths.conditions().on(source.sample(), nesting)));
        }
        String condition = paths.conditions().on(source.as("$x"), nesting);
        String text = switch (draft.below(8)) {
            case 0 -> fill("%1[%2(.)]", source, draft.function(fill("($x) { boolean(%1) }", condition)));
            case 1 ->
                fill(
                        "for $y in %1 where %2($y) return $y",
                        source, draft.function(fill("($x as node()) as xs:boolean { boolean(%1) }", condition)));
            case 2 -> draft.function(fill("() { for $x in %1 where %2 return $x }", source, condition)) + "()";
            case 3 ->
                fill(
                        "%2(%1)",
                        source,
                        draft.function(
                                fill("($all as node()*) as node()* { for $x in $all where %1 return $x }", condition)));
            default -> draft.phrase(FILTERS, source, condition);
        };
        return source.as("(" + text + ")");
    }

    private String used(Walk nodes) {
        return switch (draft.below(8)) {
            case 0, 1 -> draft.oneOf("count", "count", "exists", "empty") + nodes;
            case 2 -> slice(nodes.text());
            case 3 -> paths.field(nodes).text();
            case 4 -> nodes + " ! (" + values.key(paths.single(nodes.as("."))) + ")";
            case 5 ->
                fill(
                        "for $y in %1 let $z := %2 return ($z, count($z))",
                        nodes, values.key(paths.single(nodes.as("$y"))));
            default -> nodes.text();
        };
    }

    private String quantifier() {
        Walk source = paths.source();
        return fill(
                "%1 $x in %2 satisfies %3",
                draft.oneOf("some", "every"), source, paths.conditions().on(source.as("$x"), 1));
    }

    private String recursion() {
        Walk source = paths.records();
        Walk node = source.as("$x");
        String body = draft.phrase("""
                1 + max((0, $x/* ! local:self(.)))
                count($x[%1]) + sum(for $child in $x/* return local:self($child))
                ($x[%1], $x/*/local:self(.))
                if (%1) then $x else $x/parent::* ! local:self(.)
                if ($x/parent::*) then local:self($x/..) || '/' || name($x) else ''
                element { node-name($x) } { $x/@*, $x/text(), $x/*[position() le 3] ! local:self(.) }
                """, paths.conditions().on(node, 0));
        return fill("(%1)[position() le 40] ! %2(.)", source, draft.function("($x) { " + body + " }"));
    }

    private String union() {
        Walk source = paths.source();
        Walk self = source.as(".");
        return draft.phrase("""
                %1/(%2 | %3)
                %1/(%2, %3)
                %1/(%2 | %3)[1]
                count(%1/%2 | %1/%3)
                (%1/%2 union %4)[position() le 20]
                %1[%2 | %3]
                %1[(%2, %3) = '2']
                %1/(* except %2)
                for $x in %1 return count($x/%2 | $x/%3)
                count(%1 intersect %4), count(%1 except %4)
                """, source, paths.field(self), paths.field(self), paths.records());
    }

    private String neighbours() {
        Walk start = draft.oneIn(3) ? paths.field(paths.records()) : paths.source();
        String step = draft.phrase(
                NEIGHBOURS,
                draft.oneOf("1", "1", "2", "last()", "position() < 3"),
                paths.conditions().on(start.sample(), 0));
        // Without its brackets, Saxon parses "/a ! b/c" as "(/a ! b)/c".
        return draft.phrase("""
                %1/%2
                count(%1/%2)
                %1[%2]
                %1[%2 = .]
                %1 ! %2 ! name()
                for $x in %1 return count($x/%2)
                """, start, step);
    }

    private String around(Walk path) {
        String text = path.text();
        return switch (draft.below(11)) {
            case 0, 1 -> "count(" + text + ")";
            case 2 -> "exists(" + text + ")";
            case 3 -> "(" + text + ")[last()]";
            case 4 -> "(" + text + ")[" + (1 + draft.below(40)) + "]";
            case 5 ->
                text
                        + draft.oneOf(" | ", " except ", " intersect ")
                        + paths.absolute().text();
            case 6 ->
                paths.walk(new Walk("(reverse(" + text + "), (" + text + ")[1])", path.sample()), 2, 1)
                        .text();
            case 7 -> "serialize(<n>{(" + text + ")[position() le 3][not(. instance of attribute())]}</n>)";
            case 8 -> "(" + text + ")[position() le 5] ! (string(), name(), self::*/sort(in-scope-prefixes(.)))";
            case 9 ->
                "count("
                        + paths.walk(
                                        new Walk(
                                                "<n>{(" + text + ")[position() le 3]/ancestor-or-self::*[1]}</n>/*",
                                                path.sample()),
                                        2,
                                        1)
                                .text()
                        + ")";
            default ->
                "let $all := " + text + " return (count($all), $all["
                        + paths.conditions().on(path.sample(), 1) + "])";
        };
    }

    private String loop() {
        Walk outer = paths.absolute();
        String where = paths.conditions().on(outer.sample(), 1);
        Walk inner = paths.walk(new Walk("$x", outer.sample()), 2, 1);
        return switch (draft.below(4)) {
            case 0 -> "for $x in " + outer.text() + " return count(" + inner.text() + ")";
            case 1 -> "for $x at $i in " + outer.text() + " where $x[" + where + "] return ($i, " + inner.text() + ")";
            case 2 -> "(" + outer.text() + ") ! (function($x) { " + inner.text() + " })(.)";
            default ->
                "for $x in " + outer.text() + " let $y := " + inner.text()
                        + " where exists($y) stable order by count($y) return $x";
        };
    }
}
