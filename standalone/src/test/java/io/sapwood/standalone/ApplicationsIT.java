package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** RESTXQ, validation on loading, and modules in updates and standing queries, on a running server. */
class ApplicationsIT {
    private static final String MODULE = """
        module namespace a = 'urn:a';
        declare %rest:GET %rest:path('/books/{$id}') function a:book($id as xs:integer) { //book[@id = $id] };
        declare %rest:GET %rest:path('/books/new') %output:method('text') function a:new() { 'literal' };
        declare %rest:GET %rest:path('/books/{$id}/title') %rest:produces('text/plain') function a:text($id) { string(a:book(xs:integer($id))) };
        declare %rest:GET %rest:path('/books/{$id}/title') %rest:produces('application/json')
          function a:json($id) { map {'title': a:text($id)} };
        declare %rest:path('/echo/{$rest=.+}') %output:method('text')
          %rest:query-param('n', '{$n}', 1, 2) %rest:header-param('X-Tags', '{$tags}') %rest:cookie-param('c', '{$c}', 'none')
          %rest:form-param('f', '{$f}')
          function a:echo($rest, $n as xs:integer*, $tags as xs:string*, $c, $f) { string-join(($rest, sum($n), $tags, $c, $f), '|') };
        declare %rest:POST('{$body}') %rest:path('/body') %output:method('adaptive') function a:body($body) { $body };
        declare %rest:POST('{$body}') %rest:path('/body') %rest:consumes('image/*') function a:image($body) {
          <rest:response><http:response><http:header name='Content-Type' value='image/png'/></http:response></rest:response>, $body };
        declare %rest:GET %rest:path('/head') %rest:query-param('v', '{$v}') function a:head($v) {
          <rest:response><http:response status='418'><http:header name='X-Own' value='{$v}'/>
            <http:header name='Content-Security-Policy' value=''/></http:response>
            <output:serialization-parameters><output:method value='text'/></output:serialization-parameters></rest:response>,
          substring-after(rest:uri(), rest:base-uri()), count(rest:resource-functions()//rest:identity) > 5 };
        declare %rest:GET %rest:path('/form') %output:method('html') function a:form() {
          <body><form method='post' action='books'/><form method='post' action='../other/books'/></body> };
        declare %updating %rest:POST('{$book}') %rest:path('/books') %rest:consumes('application/xml')
          function a:add($book as element()) {
          insert node $book into /books,
          sapwood:output((<rest:response><http:response status='201'/></rest:response>, <added after='{count(//book)}'/>)) };
        declare %updating %rest:DELETE %rest:path('/books/{$id}') function a:remove($id) { delete node //book[@id = $id] };""";

    private static final String MULTIPART = """
        --x
        Content-Disposition: form-data; name="f"

        é
        --x
        Content-Disposition: form-data; name="f"; filename="a.xml"
        Content-Type: application/xml

        <a/>
        --x--
        """.replace("\n", "\r\n");

    private final Server server = Server.shared();

    @Test
    void requestsFindTheirEndpointsAndGiveThemArguments() {
        install("routes");
        assertThat(List.of(
                        call("GET", "routes/books/7", ""),
                        call("GET", "routes/books/new", ""),
                        call("GET", "routes/books/7/title", "", "Accept", "text/plain;q=0.5, application/*"),
                        call("GET", "routes/books/7/title", "", "Accept", "text/*"),
                        call("GET", "routes/echo/a%20b/c", "", "X-Tags", "x, y", "Cookie", "b=1; c=2"),
                        call(
                                "POST",
                                "routes/echo/a?n=5&n=6",
                                "f=%27+%7D%26",
                                "Content-Type",
                                "application/x-www-form-urlencoded"),
                        call("POST", "routes/echo/a", MULTIPART, "Content-Type", "multipart/form-data; boundary=x"),
                        call("POST", "routes/body", "<a>é</a>", "Content-Type", "text/xml"),
                        call("POST", "routes/body", "[true]", "Content-Type", "application/json"),
                        call("POST", "routes/body", "raw", "Content-Type", "image/gif"),
                        call("GET", "routes/head?v=1", "")))
                .map(reply -> reply.status() + " "
                        + reply.header("Content-Type").replace("; charset=utf-8", "") + " " + reply.text())
                .containsExactly(
                        "200 application/xml <book id=\"7\">Emma</book>",
                        "200 text/plain literal",
                        "200 application/json {\"title\":\"Emma\"}",
                        "200 text/plain Emma",
                        "200 text/plain a b/c|3|x|y|2",
                        "200 text/plain a|11|none|' }&",
                        "200 text/plain a|3|none|é|<a/>",
                        "200 text/plain <a>é</a>",
                        "200 text/plain [true()]",
                        "200 image/png raw",
                        "418 text/plain /head true");
        Api.Reply head = call("GET", "routes/head?v=1", "");
        assertThat(head.header("X-Own")).isEqualTo("1");
        assertThat(head.response().headers().allValues("Content-Security-Policy"))
                .singleElement()
                .asString()
                .startsWith("sandbox");
        assertThat(call("HEAD", "routes/books/7", "").ok().text()).isEmpty();
        assertThat(call("PUT", "routes/books/7", "").header("Allow")).isEqualTo("DELETE, GET");
        assertThat(List.of(
                        call("GET", "routes/none", ""),
                        call("GET", "routes/a.xqm", ""),
                        call("GET", "routes/books/seven", ""),
                        call("PUT", "routes/books/7", ""),
                        call("GET", "routes/books/7/title", "", "Accept", "image/png"),
                        call("POST", "routes/books", "a", "Content-Type", "text/plain"),
                        call("POST", "routes/body", "<a>", "Content-Type", "text/xml"),
                        call("GET", "routes/head?v=a%0D%0ASet-Cookie:b", ""),
                        call("GET", "unknown/books/7", "")))
                .map(Api.Reply::problem)
                .containsExactly(
                        "404 not-found",
                        "404 not-found",
                        "400 bad-request",
                        "405 method-not-allowed",
                        "406 not-acceptable",
                        "415 unsupported-media-type",
                        "400 bad-request",
                        "500 bad-endpoint",
                        "404 collection-not-found");

        server.send(
                        "PUT",
                        "/routes/resources/b.xqm",
                        "module namespace b = 'urn:b';\ndeclare %rest:path('/b') function b:f() { $x };")
                .ok();
        assertThat(call("GET", "routes/b", "").text()).contains("XPST0008", "b.xqm");
        call("GET", "routes/books/7", "").ok();
    }

    @Test
    void anUpdatingEndpointAnswersWithItsOutputAndTakesNoPostFromAPageWithoutItsToken() {
        install("shelf");
        String[] xml = {"Content-Type", "application/xml"};
        Api.Reply added = call("POST", "shelf/books", "<book id='8'>Persuasion</book>", xml);
        assertThat(added.status() + " " + added.text()).isEqualTo("201 <added after=\"1\"/>");
        assertThat(call("DELETE", "shelf/books/7", "").status()).isEqualTo(204);

        List<String> tokens = Pattern.compile("value=\"(\\w+)\"")
                .matcher(call("GET", "shelf/form", "", "Accept", "text/html").text())
                .results()
                .map(found -> found.group(1))
                .toList();
        assertThat(tokens).hasSize(1);
        for (String origin : List.of("null", "http://elsewhere.example")) {
            assertThat(call("DELETE", "shelf/books/8?sapwood-form-token=0", "", "Origin", origin)
                            .problem())
                    .isEqualTo("403 forbidden");
        }
        assertThat(server.query("shelf", "//book/string()")).isEqualTo("Persuasion");
        Api.Reply own = call("DELETE", "shelf/books/8?sapwood-form-token=" + tokens.get(0), "", "Origin", "null")
                .ok();
        assertThat(own.header("Access-Control-Allow-Origin")).isEqualTo("null");
        assertThat(server.query("shelf", "count(//book)")).isEqualTo("0");
    }

    @Test
    void aChangedModuleReachesUpdatesAndStandingQueries() {
        server.store("live", "d", "<r/>");
        String module = "module namespace m = 'urn:m'; declare function m:n() { count(//e) + %d };"
                + " declare updating function m:add() { insert node <e>%1$d</e> into /r };";
        String prolog = "import module namespace m = 'urn:m'; ";
        server.send("PUT", "/live/resources/m.xqm", module.formatted(10)).ok();
        try (EventStream watch =
                new EventStream(server, "/live/watch?query=" + URLEncoder.encode(prolog + "m:n()", UTF_8), null)) {
            assertThat(watch.next().data().findValuesAsText("value")).containsExactly("10");
            server.updateByQuery("live", prolog + "m:add()", "").ok();
            assertThat(watch.next().data().get("added").findValuesAsText("value"))
                    .containsExactly("11");
            server.send("PUT", "/live/resources/m.xqm", module.formatted(20)).ok();
            assertThat(watch.next().data().get("added").findValuesAsText("value"))
                    .containsExactly("21");
        }
        server.updateByQuery("live", prolog + "m:add()", "").ok();
        assertThat(server.query("live", "string-join(//e, ' ')")).isEqualTo("10 20");
    }

    @Test
    void aDocumentIsStoredOnlyIfItIsValid() {
        Map<String, String> schemas = Map.of(
                "s.xsd", """
                    <schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:v' elementFormDefault='qualified'>
                      <element name='r'><complexType><sequence><element name='e' maxOccurs='unbounded'><complexType>
                        <attribute name='n' type='integer'/></complexType></element></sequence></complexType></element></schema>""",
                "s.rnc", "default namespace = 'urn:v' element r { element e { attribute n { xsd:integer } }+ }",
                "s.sch", """
                    <schema xmlns='http://purl.oclc.org/dsdl/schematron' queryBinding='xslt2'><ns prefix='v' uri='urn:v'/>
                      <pattern><rule context='v:e'><assert test='@n castable as xs:integer'>No number.</assert></rule></pattern></schema>""");
        String document = "<r xmlns='urn:v'>\n" + "<e n='1'/>\n".repeat(30_000) + "  <e n='%s'/>\n</r>";
        schemas.forEach((name, schema) -> {
            server.send("PUT", "/valid/resources/" + name, schema).ok();
            String path = "/valid/documents/" + name + "?validate=" + name;
            JsonNode refusal = server.send("PUT", path, document.formatted("x")).json();
            assertThat(Stream.of("code", "line", "column")
                            .map(field -> refusal.path(field).asText()))
                    .as(refusal::toString)
                    .containsExactly("invalid-document", "30002", "3");
            assertThat(server.send("PUT", path, document.formatted("2")).status())
                    .isEqualTo(201);
        });
        assertThat(server.send("PUT", "/valid/documents/d?validate=none.xsd", "<r/>")
                        .problem())
                .isEqualTo("422 missing-resource");
    }

    private void install(String collection) {
        server.store(collection, "d", "<books><book id='7'>Emma</book></books>");
        server.send("PUT", "/" + collection + "/resources/a.xqm", MODULE).ok();
    }

    private Api.Reply call(String method, String path, String body, String... headers) {
        return server.sendTo(method, "/apps/" + path, HttpRequest.BodyPublishers.ofString(body), headers);
    }
}
