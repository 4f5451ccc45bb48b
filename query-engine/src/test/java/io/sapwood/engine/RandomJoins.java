package io.sapwood.engine;

import io.sapwood.engine.RandomPaths.Walk;

/** Queries that match the nodes of one path with those of another. */
final class RandomJoins {
    private static final int MAX_RARE = 160;

    /** Of the outer and inner paths, a field of each, and the inner path from a bare slash. */
    private static final String EQUALITIES = """
            for $x in %1, $y in %2 where $x/%3 = $y/%4 return $y
            count(for $x in %1 for $y in %2 where $y/%4 = $x/%3 and not($x is $y) return 1)
            for $x in %1 return count(%2[%4 = $x/%3])
            for $x in %1 let $k := $x/%3 for $y in %2[%4 = $k][1] return <pair a="{$k}">{name($y)}</pair>
            for $x in %1 for $y allowing empty in %2[%4 = $x/%3] return count($y)
            for $x in %1 let $m := %2[%4 = $x/%3] stable order by count($m) descending return ($x, count($m))
            for $x in %1, $y in %2 where $x/%3 = $y/%4 group by $k := name($y) order by $k return ($k, count($x))
            for $x in %1, $y in %2 where lower-case(($x/%3)[1]) eq lower-case(($y/%4)[1]) count $i where $i le 50 return $y
            for $x in %1 where $x/%3 = %2/%4 return $x
            for $x in %1 where not($x/%3 = %2/%4) return $x
            for $x in %1 where some $y in %2 satisfies $y/%4 = $x/%3 return $x
            for $x in %1 where every $y in %2 satisfies not($y/%4 = $x/%3) return $x
            for $x in %1 where exists(%2[%4 = $x/%3]) return $x
            for $x in %1 where empty(%2[%4 = $x/%3]) return $x
            let $keys := %2/%4 return %1[%3 = $keys]
            let $keys := distinct-values(%2/%4) return count(%1[not(%3 = $keys)])
            let $keys := %2/%4/number() return %1[%3/number() = $keys]
            %1[%3 = %5/%4]
            %1[not(%3 = %5/%4)]
            count(%1[%5/%4 = %3])
            for $x in %1 return count(root($x)%5[%4 = $x/%3])
            for $x in %1 return count($x/../*[%4 = $x/%3])
            let $map := map:merge(%2/%4 ! map:entry(string(), ..)) return %1/%3 ! $map(string())
            let $map := map:merge(%2/%4 ! map {string(): 1}) return %1[%3[map:contains($map, string())]]
            let $map := map:merge(%2/%4 ! map {data(): 1}) return count(%1[not(%3[map:contains($map, .)])])
            let $map := map:merge(for $y in %2, $k in $y/%4 return map {string($k): $y}, map {'duplicates': 'combine'}) return %1/%3 ! count($map(string()))
            let $map := map:merge(for $y in %2 group by $k := string(($y/%4)[1]) return map {$k: count($y)}) for $x in %1 return $map?($x/%3/string())
            """;

    private final Draft draft;
    private final RandomPaths paths;
    private final RandomValues values;

    RandomJoins(Draft draft, RandomPaths paths) {
        this.draft = draft;
        this.paths = paths;
        this.values = new RandomValues(draft);
    }

    /** Joins, semi-joins and anti-joins on fields. */
    String onEqualFields() {
        Walk records = paths.records();
        Walk inner = draft.oneIn(3) ? paths.records() : records;
        Walk probe = paths.field(records.as("."));
        Walk key = inner.equals(records) && draft.oneIn(2) ? probe : paths.field(inner.as("."));
        // Saxon's own trees are joined by nested loops, which only a short outer side keeps quick.
        String outer = "(" + records + ")[position() le 15]";
        if (draft.oneIn(2)) {
            inner = inner.as(inner + "[" + paths.conditions().on(inner.sample(), 0) + "]");
        } else if (!records.text().contains("*") && paths.namesakes(records.sample()) <= MAX_RARE) {
            outer = records.text();
        }
        return draft.phrase(EQUALITIES, outer, inner, probe, key, inner.text().replace(RandomQueries.ROOT, ""));
    }

    /** Joins on any operator, and on computed keys. */
    String onAnyPaths() {
        Walk outer = paths.absolute();
        Walk inner = draft.oneIn(2) ? outer : paths.absolute();
        String probe = paths.walk(new Walk("$x", outer.sample()), 1, 0).text();
        String key = inner == outer
                ? probe.replace("$x", "$y")
                : paths.walk(new Walk("$y", inner.sample()), 1, 0).text();
        switch (draft.below(7)) {
            case 0 -> key = "(" + key + ")[1]/number() * 2";
            case 1 -> probe = probe + "/number()";
            case 2 -> probe = "string((" + probe + ")[1])";
            case 3 -> {
                key = "string-length((" + key + ")[1])";
                probe = draft.oneOf(
                        "string-length((" + probe + ")[1])",
                        "count(" + probe + ") + 0.5",
                        probe + "[. castable as xs:double]");
            }
            default -> {}
        }
        if (key.contains("number()") || probe.contains("number()") || probe.contains("castable")) {
            key = draft.fallible(key);
        }
        String operator = " " + values.operator() + " ";
        String where = (draft.oneIn(2) ? key + operator + probe : probe + operator + key)
                + (draft.oneIn(4) ? " and $y[" + paths.conditions().on(inner.sample(), 0) + "]" : "");
        String matches = "for $y in " + inner.text() + " where " + where + " return $y";
        return "for $x in (" + outer.text() + ")[position() le 12] let $m := " + matches + " return "
                + draft.oneOf("count($m)", "$m[position() le 3]", "($x, $m[last()])");
    }
}
