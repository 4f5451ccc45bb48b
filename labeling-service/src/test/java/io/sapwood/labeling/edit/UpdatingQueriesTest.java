package io.sapwood.labeling.edit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.engine.Cancellation;
import io.sapwood.engine.Subject;
import io.sapwood.engine.UpdateResult;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.Name;
import io.sapwood.model.wire.DocumentWrite;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.UpdateQuery;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rules of the XQuery Update Facility, each on a stored document and on a copy. */
class UpdatingQueriesTest {
    private static final String XML = "<r a='1' b='2'>x<e>old<i/></e>y<!--c--><?p v?></r>";

    @TempDir
    static Path folder;

    private static EditedStore store;

    @BeforeAll
    static void open() {
        store = new EditedStore(folder, "{\"blockSize\": 4}", XML);
    }

    @AfterAll
    static void close() {
        store.close();
    }

    @BeforeEach
    void reset() {
        store.store.load(EditedStore.NAME, XML);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        insert node <l/> as last into $r, insert node <n/> into $r, insert node 'w' as first into $r \
            | <r a="1" b="2">wx<e>old<i/></e>y<!--c--><?p v?><n/><l/></r>
        insert nodes (attribute c {3}, 1, [2, 3], <n/>, document {<m/>, 'z'}) after $r/e \
            | <r a="1" b="2" c="3">x<e>old<i/></e>1 2 3<n/><m/>zy<!--c--><?p v?></r>
        delete node $r/e, delete nodes $r/(@*, comment()), delete node $r/e/i | <r>xy<?p v?></r>
        replace node $r/e with ('-', $r/e/i), delete node $r/e, insert node <b/> before $r/e \
            | <r a="1" b="2">x<b/>-<i/>y<!--c--><?p v?></r>
        replace value of node $r/e with (1, 'new'), insert node <lost/> into $r/e, rename node $r/e as 'f' \
            | <r a="1" b="2">x<f>1 new</f>y<!--c--><?p v?></r>
        replace value of node $r/text()[1] with '', insert node 'z' after $r/text()[1], delete node $r/e \
            | <r a="1" b="2">zy<!--c--><?p v?></r>
        replace value of node $r with 'new', delete nodes $r/(e, comment(), processing-instruction(), text()[1]) | <r a="1" b="2">new</r>
        delete node $r/e/text(), replace node $r/e/i with (), replace value of node $r/e with 'new', delete nodes $r/(@*, text()) \
            | <r><e>new</e><!--c--><?p v?></r>
        rename node $r/@a as 'b', rename node $r/@b as 'a', delete nodes $r/node() | <r b="1" a="2"/>
        replace node $r/@a with (attribute c {3}, attribute a {4}), delete node $r/@b, delete nodes $r/node() | <r c="3" a="4"/>
        rename node $r/processing-instruction() as 'q', replace value of node $r/processing-instruction() with ' w' \
            | <r a="1" b="2">x<e>old<i/></e>y<!--c--><?q w?></r>
        rename node $r/e as QName('urn:n', 'e'), delete nodes $r/(@*, node() except e) \
            | <r><e xmlns="urn:n">old<i xmlns=""/></e></r>
        rename node $r/@a as QName('urn:n', 'a'), delete nodes $r/node() | <r xmlns:ns0="urn:n" ns0:a="1" b="2"/>
        insert node <n/> after $r, delete node $r | <n/>
        $r/e ! (if (i) then delete node . else error()), try { delete nodes $r/@* } catch * { () } | <r>xy<!--c--><?p v?></r>
        for $a in $r/@* order by $a descending count $n return replace value of node $a with $n, delete nodes $r/node() \
            | <r a="2" b="1"/>
        """)
    void updatesTakeEffectInTheOrderOfTheStandard(String updates, String expected) {
        String body = " let $r := $d/r return for $once in 1 return (" + updates + ")";
        assertThat(store.values("copy $d := . modify" + body + " return $d")).containsExactly(expected);
        assertThat(store.values("(. transform with { let $d := . return" + body + " })"))
                .containsExactly(expected);
        assertThat(store.xml()).isEqualTo(XML.replace('\'', '"'));

        store.run("let $d := . return" + body);
        assertThat(store.xml()).isEqualTo(expected);
        assertThat(store.store.faults()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        XUST0001 | delete node /r/e, 1
        XUST0001 | count(delete node /r/e)
        XUST0001 | /r/(delete node e)
        XUST0001 | let $x := delete node /r/e return ()
        XUST0001 | if (false()) then 1 else delete node /r/e
        XUST0001 | declare function local:f($n) { delete node $n }; local:f(/r/e)
        XUST0001 | declare updating function local:f($n) { delete node $n }; local:f#1
        XUST0001 | declare variable $v := put(<a/>, 'a'); 1
        XUST0001 | function() { delete node <a/> }
        XUST0001 | copy $c := /r modify () return delete node $c/e
        XUST0002 | declare %updating function local:f() { 1 }; local:f()
        XUST0002 | copy $c := /r modify 1 return $c
        XUST0003 | declare revalidation skip; declare revalidation skip; ()
        XUST0026 | declare revalidation strict; ()
        XUST0028 | declare updating function local:f() as item() { () }; ()
        XPST0003 | insert node <a/> as into /r
        XUTY0004 | insert nodes (<a/>, attribute c {1}) into /r
        XUTY0005 | insert node <a/> into /r/node()
        XUTY0006 | insert node <a/> before /r/@a
        XUTY0007 | delete node 1
        XUTY0008 | replace node (/) with <a/>
        XUTY0010 | replace node /r/e with attribute c {1}
        XUTY0011 | replace node /r/@a with 'text'
        XUTY0012 | rename node /r/comment() as 'a'
        XUTY0013 | copy $c := /r/@* modify () return 1
        XUTY0022 | insert node attribute c {1} into (/)
        XUDY0009 | replace node <a/> with <b/>
        XUDY0014 | copy $c := /r modify delete node /r/e return 1
        XUDY0014 | copy $c := /r modify delete node (/) return 1
        XUDY0015 | for $n in ('a', 'b') return rename node /r/e as 'f'
        XUDY0016 | replace node /r/e with (), replace node /r/e with ()
        XUDY0017 | replace value of node /r/e with 1, replace value of node /r/e with 1
        XUDY0021 | rename node /r/@a as 'b'
        XUDY0023 | rename node <p:a xmlns:p='urn:1'/> as QName('urn:2', 'p:a')
        XUDY0024 | rename node /r as QName('urn:1', 'p:r'), rename node /r/@a as QName('urn:2', 'p:a')
        XUDY0025 | rename node /r/processing-instruction() as QName('urn:1', 'p:a')
        XUDY0027 | replace value of node /r/none with 1
        XUDY0029 | insert node <a/> after <b/>
        XUDY0030 | insert node attribute c {1} before /r
        XUDY0031 | put(<a/>, 'a'), sapwood:delete('a')
        XUDY0037 | copy $c := /r modify put($c, 'a') return 1
        XUDY0038 | function-lookup(xs:QName('sapwood:delete'), 1)('d')
        XQDY0026 | replace value of node /r/processing-instruction() with '?>'
        XQDY0044 | rename node /r/@a as 'xmlns'
        XQDY0072 | replace value of node /r/comment() with 'a--b'
        XQDY0074 | rename node /r as 'unknown:r'
        XQTY0105 | insert node map {} into /r
        FOUP0001 | put(comment {'c'}, error())
        FOUP0002 | put(<a/>, 'a//b')
        ill-formed-result | insert node <second/> after /r
        ill-formed-result | delete node /r
        ill-formed-result | insert node 'text' before /r
        """)
    void faultsHaveTheirCodesAndChangeNothing(String code, String query) {
        assertThatThrownBy(() -> store.run(query))
                .isInstanceOfSatisfying(
                        SapwoodException.class,
                        error -> assertThat(error.code()).as(error::getMessage).isEqualTo(code));
        assertThat(store.xml()).isEqualTo(XML.replace('\'', '"'));
    }

    @Test
    void updatingFunctionsMayRecurse() {
        store.store.load(EditedStore.NAME, "<r>" + "<b>1</b>".repeat(3_000) + "</r>");
        store.run("""
            declare updating function local:raise($b as element(b)?, $by as xs:integer) {
              if ($b) then (replace value of node $b with $b + $by, local:raise($b/following-sibling::b[1], $by + 1)) else ()
            };
            local:raise(/r/b[2901], 1)""");
        assertThat(store.values("sum(//b)")).containsExactly("8050");
        assertThat(store.values("""
            declare updating function local:raise($b as element(b)?, $by as xs:integer) {
              if ($b) then (replace value of node $b with $b + $by, local:raise($b/../b[. >> $b][1], $by + 1)) else ()
            };
            let $old := <a>{for $n in 1 to 100 return <b>{$n}</b>}</a>
            let $new := copy $c := $old modify local:raise($c/b[1], 1) return $c
            return (sum($old/b/xs:integer(.)), sum($new/b/xs:integer(.)))""")).containsExactly("5050", "10100");
    }

    @Test
    void aLeadingSlashWorksInACallOfAFunctionThatIsDeclaredLater() {
        store.run("""
            declare updating function local:first() { local:second(//e) };
            declare updating function local:second($nodes) { delete nodes $nodes };
            local:first()""");
        assertThat(store.values("count(//e)")).containsExactly("0");
    }

    @Test
    void outputHasTheValuesFromBeforeAndPutThoseFromAfter() {
        UpdateResult result = store.run("sapwood:output((/r/e, 2)), rename node /r/e as 'f', put(/r/e, '../in/e.xml')");
        assertThat(Json.parse(result.items().getBytes(UTF_8)).findValuesAsText("value"))
                .containsExactly("<e>old<i/></e>", "2");
        DocumentWrite put = result.writes().get(1);
        assertThat(put.getDocument()).isEqualTo("in/e.xml");
        assertThat(NaiveNode.of(new Fragment(put.getPut().getNodesList())::play)
                        .children
                        .get(0)
                        .name)
                .isEqualTo(Name.of("f"));
    }

    @Test
    void copiesOfLeavesAndOfSeveralNodesChangeApart() {
        assertThat(store.values("""
            copy $a := /r/@a, $b := /r/e, $c := $b
            modify (rename node $a as 'z', replace value of node $a with 5, delete node $b/i, delete node $c)
            return (name($a), string($a), $b, $c, $b is $c, /r/e)"""))
                .containsExactly("z", "5", "<e>old</e>", "<e>old<i/></e>", "false", "<e>old<i/></e>");
        assertThat(
                        store.values(
                                "count(distinct-values(for $n in 1 to 3 return generate-id(copy $c := /r modify () return $c)))"))
                .containsExactly("3");
    }

    @ParameterizedTest
    @CsvSource({
        "preserve, inherit, a b c",
        "preserve, no-inherit, b",
        "no-preserve, inherit, c",
        "no-preserve, no-inherit, ''"
    })
    void insertedNodesGetTheNamespacesThatThePrologSays(String preserve, String inherit, String prefixes) {
        assertThat(store.values("declare copy-namespaces " + preserve + ", " + inherit + """
            ; copy $v := <v xmlns:a="urn:a"/>
            modify (insert node <w xmlns:b="urn:b"/> into $v, rename node $v as QName('urn:c', 'c:v'))
            return string-join(sort(in-scope-prefixes($v/w)[. != 'xml']), ' ')"""))
                .containsExactly(prefixes);
    }

    @Test
    void variablesStayText() {
        UpdateQuery.Builder query = UpdateQuery.newBuilder().setText("replace value of node /r with $v");
        store.run(query.setVariables("{\"v\": \"<a>&amp;'\"}").build());
        assertThat(store.values("string(/r)")).containsExactly("<a>&amp;'");
        for (String illegal : List.of("\\u0000", "\\ud800")) {
            assertThatThrownBy(() -> store.run(
                            query.setVariables("{\"v\": \"" + illegal + "\"}").build()))
                    .hasMessageMatching(
                            "XML cannot hold the character U.0000.|A variable holds half of a surrogate pair.*");
        }
    }

    @Test
    void theChangeFeedHasAnOperationsNodesInTheOrderOfTheirBucketNumbers(@TempDir Path own) {
        try (EditedStore edited = new EditedStore(own, "{}", "<r><b x='1'/><c/></r>")) {
            edited.run("insert node <a/> as first into /r");
            List<Long> inOrder = edited.ids("//a | //@x | //c");
            UpdateQuery query = UpdateQuery.newBuilder()
                    .setText("delete node (//c, //@x, //a)")
                    .build();

            Edited result = edited.store.read(collection -> edited.editor.apply(
                    collection.open(EditedStore.NAME),
                    edited.store.settings(),
                    edited.engine
                            .update(query, Subject.of(collection, edited.store.settings()), null, new Cancellation())
                            .writes()
                            .get(0)
                            .getUpdate(),
                    EditedStore.allowance()));

            assertThat(result.effects())
                    .singleElement()
                    .extracting(Notice.Effect::getNodesList)
                    .isEqualTo(inOrder);
        }
    }
}
