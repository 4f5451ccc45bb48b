package io.sapwood.engine;

import static io.sapwood.engine.Draft.fill;
import static io.sapwood.engine.RandomValues.literal;

import io.sapwood.engine.RandomPaths.Walk;
import net.sf.saxon.s9api.QName;
import net.sf.saxon.s9api.XdmNode;

/** Conditions on a node, which mostly hold for its sample. They bind $v and $w, and declare no function. */
final class RandomConditions {
    /** Of a path, its sample's value, another value, an operator and a number. */
    private static final String COMPARISONS = """
            %1
            not(%1)
            %1 = %2
            %1 = %2
            %1 = %2
            %1 = %2
            %2 = %1
            %1 = (%2, %3)
            not(%1 != %2)
            string((%1)[1]) %4 %2
            string((%1)[1]) %4 ''
            number((%1)[1]) %4 %5
            (%1)[1] eq %2
            """;

    /** Of a node, a path from it, an operator and a small number. */
    private static final String COUNTS = """
            count(%2) %3 %4
            count(%2) %3 %4
            %4 %3 count(%2)
            count(%1/*) %3 count(%2) + %4
            count(%1/@*) %3 %4
            count(%1//node()) mod 2 = 0
            count(distinct-values(%2)) %3 %4
            sum(%2 ! string-length()) %3 %4
            max(%2 ! number()) %3 %4
            exists(%2)
            empty(%2)
            not(%1/node())
            %1/text() and %1/*
            """;

    /** Of a node, and the local name and value of one of its fields. */
    private static final String NAMES = """
            %1/*[name() = '%2']
            %1/(* | @*)[local-name() = '%2'] = %3
            %1/@*[name() = '%2']
            %1/@* = %3
            %1//@*[. = %3]
            %1/*/local-name() = '%2'
            name(%1) != '%2'
            local-name(%1) = ('a', 'item', '%2')
            starts-with(name(%1), 'p:')
            name(%1/..) = name(%1)
            namespace-uri(%1) = ''
            """;

    private static final String CONNECTIVES = """
            %1 and %2
            %1 and %2
            (%1 or %2)
            not(%1 and %2)
            (not(%1) or %2)
            (%1 or %2) and not(%3)
            (if (%1) then boolean(%2) else boolean(%3))
            boolean(%1) = boolean(%2)
            """;

    private final Draft draft;
    private final RandomPaths paths;
    private final RandomValues values;

    RandomConditions(Draft draft, RandomPaths paths) {
        this.draft = draft;
        this.paths = paths;
        this.values = new RandomValues(draft);
    }

    /** A condition on the context item. */
    String on(XdmNode sample, int nesting) {
        return on(new Walk(".", sample), nesting);
    }

    String on(Walk node, int nesting) {
        return switch (draft.below(nesting > 0 ? 22 : 16)) {
            case 0, 1, 2 -> values.test(paths.single(node));
            case 3 -> quantified(paths.field(node));
            case 4, 5 -> draft.phrase(COUNTS, node, paths.field(node), values.operator(), draft.below(3));
            case 6 -> named(node);
            case 7 -> draft.fallible(draft.oneIn(4) ? values.test(paths.field(node)) : numeric(path(node, nesting)));
            case 16, 17, 18, 19 -> draft.phrase(CONNECTIVES, on(node, nesting - 1), on(node, nesting - 1), on(node, 0));
            case 20 ->
                fill(
                        "(%1 $v in %2, $w in %3 satisfies %4)",
                        draft.oneOf("some", "every"),
                        path(node, nesting),
                        path(node, nesting),
                        draft.oneOf("$v << $w", "$v = $w"));
            case 21 -> {
                Walk path = path(node, nesting);
                yield fill("(let $v := %1 return $v[%2] and $v = %3)", path, on(path.sample(), nesting - 1), node);
            }
            default -> {
                Walk path = path(node, nesting);
                XdmNode sample = path.sample();
                yield draft.phrase(
                        COMPARISONS,
                        path,
                        literal(sample),
                        literal(node.sample()),
                        values.operator(),
                        values.numberNear(sample));
            }
        };
    }

    private Walk path(Walk node, int nesting) {
        return draft.oneIn(5) ? node : draft.oneIn(3) ? paths.field(node) : paths.walk(node, 2, nesting);
    }

    private String numeric(Walk path) {
        return fill(
                draft.oneOf("%1 %2 %3", "%1 >= %3 and %3 + 9 > %1"),
                path,
                values.operator(),
                values.numberNear(path.sample()));
    }

    private String quantified(Walk field) {
        if (draft.oneIn(2)) {
            return fill(
                    draft.oneOf("(%1)[%2]", "%1[%2]", "(%1 ! boolean(%2)) = true()"),
                    field,
                    values.test(field.as(".")));
        }
        String test = draft.oneIn(3) ? "$v = " + literal(field.sample()) : values.test(field.as("$v"));
        return fill("(%1 $v in %2 satisfies %3)", draft.oneOf("some", "every"), field, test);
    }

    private String named(Walk node) {
        XdmNode field = paths.field(node).sample();
        QName name = field.getNodeName();
        return draft.phrase(NAMES, node, name == null ? "" : name.getLocalName(), literal(field));
    }
}
