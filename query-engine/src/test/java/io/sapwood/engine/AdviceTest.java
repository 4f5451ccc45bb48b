package io.sapwood.engine;

import static io.sapwood.engine.TestQueries.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdviceTest extends QueryFixture {

    @BeforeAll
    void load() {
        store.load("feed.xml", "<feed xmlns='urn:atom'><title>t</title><link title='l'/><id/></feed>");
        store.load("plain.xml", "<id/>");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            //p[. contains text 'fox'] => sapwood:contains(
            //p[text() contains text {'fox'} using stemming] => sapwood:contains(
            ft:search('a database with a name that is rather long', 'fox') => sapwood:contains(
            //p[ft:query(., 'fox')] => sapwood:contains(
            cts:search(//p, cts:word-query('fox')) => sapwood:contains(
            ft:mark(//p) => sapwood:mark(
            db:get('shop')//a => collection()
            db:open('shop', 'a.xml') => doc('name')
            xmldb:store('/db', 'a.xml', <a/>) => put(
            xdmp:document-insert('a.xml', <a/>) => put(
            db:delete('shop', 'a.xml') => sapwood:delete(
            update:output(1) => sapwood:output(
            update insert <a/> into /r => insert node
            for $a in //a return update value $a with 1 => replace value of node
            update delete //a => delete node
            <a/> update { delete node * } => transform with
            validate:xsd(/, 'a.xsd') => sapwood:validate(
            xslt:transform(/, 'a.xsl') => transform(map
            declare namespace d = 'http://basex.org/modules/db'; d:put('c', <a/>, 'a') => put(
            import module namespace xmldb = 'http://exist-db.org/xquery/xmldb'; xmldb:remove('/db', 'a') => sapwood:delete(
            xquery version '1.0-ml'; 1 => version "3.1"
            """)
    void anotherDialectIsAnsweredWithOurs(String query, String ours) {
        assertThatThrownBy(() -> queries.text(query)).hasMessageContaining(ours);
    }

    @ParameterizedTest
    @ValueSource(strings = {"'update insert' + ]", "//db:get", "own:search(1)"})
    void otherErrorsGetNoSuchAdvice(String query) {
        assertThatThrownBy(() -> queries.text(query)).message().doesNotContain("Sapwood has no", "insert node");
    }

    @ParameterizedTest
    @ValueSource(strings = {"//title", "/*/child::title", "/*[title]", "for $t in //title return <a>{$t}</a>"})
    void anEmptyResultNamesTheNamespace(String query) {
        assertThat(queries.json(request(query)).get("hints"))
                .singleElement()
                .asString()
                .contains("title exists only in a namespace, urn:atom", "*:title");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "//*:title",
                "//id[2]",
                "//absent",
                "/*/@title",
                "//*[. = '/title']",
                "declare default element namespace 'urn:atom'; //title[2]"
            })
    void otherQueriesGetNoHint(String query) {
        assertThat(queries.json(request(query)).has("hints")).isFalse();
    }

    @Test
    void hintsCanBeHadWithoutEvaluating() {
        assertThat(queries.json(request("count(//title), error()").put("hintsOnly", true))
                        .get("hints"))
                .hasSize(1);
    }
}
