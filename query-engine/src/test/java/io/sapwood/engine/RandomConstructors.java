package io.sapwood.engine;

import static io.sapwood.engine.Draft.fill;

import io.sapwood.engine.RandomPaths.Walk;

/** Queries that build nodes from stored ones, and return or navigate them. */
final class RandomConstructors {
    /** Of a node, an attribute's value, and content. */
    private static final String ELEMENTS = """
            <e>%3</e>
            <e k="{%2}">%3</e>
            <e k="a {%2} &amp; {count(%1/*)}" l="&lt;&quot;&#10;">%3</e>
            <e>{%1/@*}%3</e>
            <e>{attribute k {%2}}%3</e>
            <e xmlns:p="urn:other">{%1/@*}%3</e>
            <p:e xmlns:p="urn:p" p:k="{%2}">%3</p:e>
            <n:e n:k="{%2}" xml:lang="en">%3</n:e>
            element e {attribute {concat('k', count(%1/@*))} {%2}, <f>%3</f>}
            element {node-name(%1)} {%1/@*, <f>%3</f>}
            element {QName('urn:d', 'e')} {namespace q {'urn:q'}, <f>%3</f>, %1/*[1]}
            <e xmlns="urn:d"><f>{%1/*[1]}</f>{%1/text()}</e>
            """;

    private static final String NAVIGATIONS = """
            %1 ! *
            %1 ! @*
            %1 ! node()[last()]
            %1 ! string()
            %1 ! count(.//node())
            %1 ! count(text())
            %1 ! .//*[1]/../name()
            %1 ! descendant-or-self::*/string-join(sort(in-scope-prefixes(.)), ' ')
            %1 ! serialize(.)
            %1[*]
            count(%1[@k = '2' or . = ''])
            <all>{%1}</all>/*[2]/following-sibling::*
            <all>{%1}</all>//text()
            document {%1}/*[last()]
            for $e in %1 stable order by string($e) descending return $e
            let $built := %1 return ($built[1] is $built[1], $built[1] is $built[2], $built[1]/..)
            """;

    private final Draft draft;
    private final RandomPaths paths;
    private final RandomValues values;

    RandomConstructors(Draft draft, RandomPaths paths) {
        this.draft = draft;
        this.paths = paths;
        this.values = new RandomValues(draft);
    }

    String next() {
        draft.declareFirst("namespace n = 'urn:n'");
        switch (draft.below(12)) {
            case 0 -> draft.declareFirst("boundary-space preserve");
            case 1 ->
                draft.declareFirst("copy-namespaces " + draft.oneOf("no-preserve, inherit", "preserve, no-inherit"));
            default -> {}
        }
        Walk records = paths.records();
        Walk node = records.as("$x");
        String source = switch (draft.below(3)) {
            case 0 -> records + "[" + paths.conditions().on(records.sample(), 0) + "]";
            case 1 -> "(" + records + ")[position() le 20]";
            default -> records.text();
        };
        String built = switch (draft.below(8)) {
            case 0 -> source + " ! " + element(records.as("."), 1);
            case 1 -> source + " ! " + draft.function("($x as element()) { " + element(node, 1) + " }") + "(.)";
            case 2 ->
                fill(
                        "for $x in %1 stable order by %2 return %3",
                        source, values.key(paths.single(node)), element(node, 1));
            default -> fill("for $x in %1 return %2", source, element(node, 2));
        };
        return switch (draft.below(10)) {
            case 0, 1, 2 -> draft.phrase(NAVIGATIONS, "(" + built + ")");
            case 3, 4 ->
                fill(
                        draft.oneOf(
                                "<all>{%1}</all>", "<all xmlns:p='urn:q' n='{count(%2)}'>{%1}</all>", "document {%1}"),
                        built,
                        source);
            case 5 -> fill("for $x in %1 return %2", source, leaf(node));
            default -> built;
        };
    }

    private String element(Walk node, int nesting) {
        StringBuilder content = new StringBuilder();
        for (int parts = draft.below(4); parts > 0; parts--) {
            content.append(content(node, nesting));
        }
        String value = draft.oneIn(2) ? paths.field(node).text() : values.key(paths.single(node));
        return draft.phrase(ELEMENTS, node, value, content);
    }

    private String content(Walk node, int nesting) {
        Walk field = paths.field(node);
        return switch (draft.below(nesting > 0 ? 11 : 8)) {
            case 0 -> draft.oneOf("text", " ", " a &lt; b ", "<![CDATA[]]>]]&gt;", "<!--c-->", "<g/>", "{()}", "{''}");
            case 1 -> "{" + values.key(paths.single(node)) + "}";
            case 2 ->
                fill(draft.oneOf("{data(%1)}", "{%1/text()}", "{1, data(%1), '', 2.50}", "{%1/text(), 1, 2}"), field);
            case 3 -> fill(draft.oneOf("{%1}", "{%1/node()}", "{%1/*[1]}"), node);
            case 4, 5 -> fill("<f>{(%1)[1]}</f>", field);
            // An attribute is an error after other content, or beside another of its name.
            case 6 -> draft.fallible("{" + field + "}");
            case 7 -> "<f>{" + leaf(node) + "}</f>";
            case 8 -> "{for $c in " + node + "/*[position() le 3] return <c n='{name($c)}'>{$c/node()}</c>}";
            case 9 -> fill("{if (%1) then %2 else ()}", paths.conditions().on(node, 0), element(node, nesting - 1));
            default -> "{" + element(node, nesting - 1) + "}";
        };
    }

    private String leaf(Walk node) {
        return draft.phrase("""
                attribute k {%1}
                attribute n:k {%1}
                text {%1}
                comment {count(%1)}
                processing-instruction note {count(%1)}
                """, paths.field(node));
    }
}
