package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse;
import io.grpc.health.v1.HealthGrpc;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import io.grpc.stub.StreamObserver;
import io.sapwood.api.v1.PutDocumentRequest;
import io.sapwood.api.v1.QueryRequest;
import io.sapwood.api.v1.SapwoodGrpc;
import io.sapwood.api.v1.Written;
import io.sapwood.edge.call.Operation;
import io.sapwood.model.json.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.http.HttpRequest;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every deployment with tokens does, over both protocols. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class Contract {
    private static final String ENDLESS =
            "count(for $i in 1 to 2000000000, $j in 1 to 2000000000 where $i * $j < 0 return 1)";

    /** With the token that may do everything. */
    abstract Api api();

    /** One collection, and the calls that name it. */
    private final class Client {
        private final Protocol protocol;
        private final String collection;

        Client(Protocol protocol, String name) {
            this.protocol = protocol;
            collection = name + "-" + protocol;
        }

        JsonNode call(Operation operation, String fields) {
            return upload(operation, fields, new byte[0]);
        }

        JsonNode upload(Operation operation, String fields, byte[] data) {
            return protocol.call(
                    api(),
                    operation,
                    "{`collection`: `" + collection + "`" + (fields.isEmpty() ? "" : ", ") + fields + "}",
                    data);
        }

        JsonNode store(String name, String xml) {
            return upload(Operation.PUT_DOCUMENT, "`name`: `" + name + "`", xml.getBytes(UTF_8));
        }

        String get(Operation operation, String name) {
            return new String(
                    Base64.getDecoder()
                            .decode(call(operation, "`name`: `" + name + "`")
                                    .get("data")
                                    .asText()),
                    UTF_8);
        }

        List<String> values(String query) {
            return call(Operation.QUERY, "`query`: `" + query + "`").findValuesAsText("value");
        }
    }

    @ParameterizedTest
    @EnumSource
    void anUpdatingQueryNeedsTheRightToWriteAndChangesItsDocumentsTogether(Protocol protocol) {
        Client client = new Client(protocol, "xquery-update");
        client.store("a", "<r><p>1</p></r>");
        client.store("b", "<r><p>7</p></r>");
        String fields = "`query`: `for $p in //p return replace value of node $p with $p * $by, sapwood:output(//p)`,"
                + " `variables`: {`by`: 2}";
        refused(
                "403 forbidden",
                () -> protocol.call(
                        api().as(Secrets.READER),
                        Operation.UPDATE,
                        "{`collection`: `" + client.collection + "`, " + fields + "}",
                        new byte[0]));
        client.call(Operation.UPDATE, fields + ", `dryRun`: true");
        JsonNode reply = client.call(Operation.UPDATE, fields + ", `idempotencyKey`: `k`");
        assertThat(reply.findValuesAsText("version")).containsExactly("2", "2");
        assertThat(reply.findValuesAsText("value")).containsExactly("<p>1</p>", "<p>7</p>");
        assertThat(client.call(Operation.UPDATE, fields + ", `idempotencyKey`: `k`"))
                .isEqualTo(reply);
        refused(
                "412 version-mismatch",
                () -> client.call(Operation.UPDATE, fields + ", `document`: `a`, `ifMatch`: `1`"));
        assertThat(client.values("//p/string()")).containsExactly("2", "14");
    }

    @ParameterizedTest
    @EnumSource
    void thePastIsReadWithTheRightToReadAndPurgedWithTheRightToWrite(Protocol protocol) {
        Client client = new Client(protocol, "history");
        client.call(Operation.PUT_COLLECTION, "`settings`: {`history`: `1h`}");
        String token = client.store("d", "<r>1</r>").get("token").asText();
        client.store("d", "<r>2</r>");
        assertThat(client.store("d", "<r>2</r>").get("unchanged").asBoolean()).isTrue();
        assertThat(client.call(Operation.LIST_VERSIONS, "`name`: `d`").findValuesAsText("version"))
                .containsExactly("2", "1");
        assertThat(client.call(Operation.QUERY, "`query`: `string(/)`, `at`: `" + token + "`")
                        .findValuesAsText("value"))
                .containsExactly("1");
        JsonNode diff = client.call(Operation.DIFF, "`name`: `d`, `from`: 1, `was`: true");
        assertThat(List.of(diff.at("/ops/0/target"), diff.at("/was/0"), diff.at("/ops/0/value")))
                .map(JsonNode::asText)
                .containsExactly("/r/text()[1]", "1", "2");
        refused(
                "403 forbidden",
                () -> protocol.call(
                        api().as(Secrets.READER),
                        Operation.PURGE_HISTORY,
                        "{`collection`: `" + client.collection + "`, `name`: `d`}",
                        new byte[0]));
        client.call(Operation.PURGE_HISTORY, "`name`: `d`");
        refused("410 version-gone", () -> client.call(Operation.GET_DOCUMENT, "`name`: `d`, `version`: 1"));
    }

    @ParameterizedTest
    @EnumSource
    void aCursorOutlivesItsItemAndServesOnlyItsOwnQuery(Protocol protocol) {
        Client client = new Client(protocol, "cursors");
        client.store("a", "<r><p>1</p><p>2</p><p>3</p></r>");
        client.store("b", "<r><p>4</p></r>");
        String query = "`query`: `//p/text()`, `limit`: 2";
        String cursor = ", `cursor`: `"
                + client.call(Operation.QUERY, query).get("next").asText() + "`";
        client.call(Operation.UPDATE, "`query`: `delete node //p[. < 3]`");

        JsonNode page = client.call(Operation.QUERY, query + cursor);

        assertThat(page.findValuesAsText("value")).containsExactly("3", "4");
        assertThat(page.has("next")).isFalse();
        refused("400 bad-cursor", () -> client.call(Operation.QUERY, "`query`: `//p`" + cursor));
        Client other = new Client(protocol, "cursors-other");
        other.store("a", "<r/>");
        refused("400 bad-cursor", () -> other.call(Operation.QUERY, query + cursor));
    }

    @ParameterizedTest
    @EnumSource
    void resultsAreSerialisedAndDocumentsValidated(Protocol protocol) {
        Client client = new Client(protocol, "schemas");
        client.upload(Operation.PUT_RESOURCE, "`name`: `r.rnc`", "element r { text }".getBytes(UTF_8));
        String fields = "`name`: `d`, `validate`: `r.rnc`";
        refused("422 invalid-document", () -> client.upload(Operation.PUT_DOCUMENT, fields, "<s/>".getBytes(UTF_8)));
        client.upload(Operation.PUT_DOCUMENT, fields, "<r>é</r>".getBytes(UTF_8));
        JsonNode reply = client.call(
                Operation.QUERY,
                "`query`: `declare option output:method 'html'; <p>{string(/)}</p>`, `serialize`: true");
        assertThat(reply.get("mediaType").asText()).isEqualTo("text/html; charset=utf-8");
        assertThat(Base64.getDecoder().decode(reply.get("serialized").asText()))
                .asString(UTF_8)
                .isEqualToIgnoringWhitespace("<p>é</p>");
    }

    @ParameterizedTest
    @EnumSource
    void otherFormatsWarningsAndHintsPass(Protocol protocol) {
        Client client = new Client(protocol, "formats");
        client.upload(
                Operation.PUT_DOCUMENT,
                "`name`: `a`, `format`: `csv`, `separator`: `:`, `header`: `absent`",
                "1:2".getBytes(UTF_8));
        JsonNode stored = client.upload(
                Operation.PUT_DOCUMENT, "`name`: `b`", "<!DOCTYPE r SYSTEM 'r.dtd'><r xmlns='urn:r'/>".getBytes(UTF_8));

        assertThat(client.values("//entry/string()")).containsExactly("1", "2");
        assertThat(stored.get("warnings").get(0).asText()).contains("r.dtd");
        assertThat(client.call(Operation.QUERY, "`query`: `count(/r)`, `hintsOnly`: true")
                        .get("hints")
                        .get(0)
                        .asText())
                .contains("urn:r");
    }

    @Test
    void anEndpointHasItsCallersRights() {
        api().store("private", "d", "<secret/>");
        api().store("other-app", "d", "<r/>");
        api().send("PUT", "/other-app/resources/a.xqm", """
            module namespace a = 'urn:a';
            declare %rest:path('/peek') function a:peek() { collection('sapwood://private') };
            declare %rest:path('/style') function a:style() { transform(map {'stylesheet-location': 'peek.xsl'})?output };
            declare %updating %rest:path('/add') function a:add() { insert node <e/> into /r };""").ok();
        api().send("PUT", "/other-app/resources/peek.xsl", """
            <stylesheet version='3.0' xmlns='http://www.w3.org/1999/XSL/Transform' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>
              <template name='xsl:initial-template'><copy-of select="document('sapwood://private/d')"/></template></stylesheet>""").ok();
        for (String path : List.of("/apps/other-app/peek", "/apps/other-app/style")) {
            assertThat(api().as(Secrets.READER).fetch(path).ok().text()).isEqualTo("<secret/>");
            assertThat(api().as(Secrets.STRANGER).fetch(path).problem()).isEqualTo("403 forbidden");
            assertThat(api().as(null).fetch(path).header("WWW-Authenticate")).startsWith("Basic");
        }
        assertThat(api().as(Secrets.READER).fetch("/apps/other-app/add").problem())
                .isEqualTo("403 forbidden");
        String password = "Basic " + Base64.getEncoder().encodeToString(("me:" + Secrets.STRANGER).getBytes(UTF_8));
        HttpRequest.BodyPublisher none = HttpRequest.BodyPublishers.noBody();
        api().as(null)
                .sendTo("POST", "/apps/other-app/add", none, "Authorization", password)
                .ok();
        assertThat(api().as(null)
                        .send("GET", "/other-app", none, "Authorization", password)
                        .status())
                .isEqualTo(401);
        assertThat(api().query("other-app", "count(//e)")).isEqualTo("1");
    }

    @ParameterizedTest
    @EnumSource
    void aCollectionIsCreatedDescribedAndDropped(Protocol protocol) {
        Client client = new Client(protocol, "life");
        JsonNode created = client.call(Operation.PUT_COLLECTION, "`settings`: {`blockSize`: 8, `packSiblings`: false}");
        assertThat(created.at("/settings/blockSize").asInt()).isEqualTo(8);
        client.store("a b/ü.xml", "<r><e/></r>");
        client.store("z.xml", "<r/>");
        JsonNode described = client.call(Operation.GET_COLLECTION, "");
        assertThat(described.at("/settings/packSiblings").asBoolean(true)).isFalse();
        assertThat(described.get("nodes").asInt()).isEqualTo(3);
        JsonNode page = client.call(Operation.LIST_DOCUMENTS, "`limit`: 1");
        assertThat(page.findValuesAsText("name")).containsExactly("a b/ü.xml");
        assertThat(page.get("more").asBoolean()).isTrue();
        assertThat(listed(protocol, api())).contains(client.collection);
        assertThat(listed(protocol, api().as(Secrets.STRANGER))).doesNotContain(client.collection);
        refused("409 settings-conflict", () -> client.call(Operation.PUT_COLLECTION, "`settings`: {`blockSize`: 9}"));

        client.call(Operation.DELETE_DOCUMENT, "`name`: `z.xml`");
        refused("404 document-not-found", () -> client.get(Operation.GET_DOCUMENT, "z.xml"));
        client.call(Operation.DELETE_COLLECTION, "");
        refused("404 collection-not-found", () -> client.values("1"));
    }

    @ParameterizedTest
    @EnumSource
    void anUpdateIsConditionalRepeatableAndSeenByEveryRead(Protocol protocol) {
        Client client = new Client(protocol, "edit");
        client.store("d", "<r><a>otter</a></r>");
        String update = """
                `name`: `d`, `ifMatch`: `1`, `idempotencyKey`: `k`, `namespaces`: {`x`: `urn:x`}, `ops`: [
                {`op`: `insert`, `target`: `/r`, `position`: `last`, `xml`: `<x:b n='7'>heron</x:b>`},
                {`op`: `set`, `node`: 2, `value`: ``}, {`op`: `delete`, `target`: `//none`, `optional`: true}]""";
        JsonNode written = client.call(Operation.UPDATE_DOCUMENT, update);
        assertThat(written.get("version").asInt()).isEqualTo(2);
        assertThat(client.call(Operation.UPDATE_DOCUMENT, update)).isEqualTo(written);
        refused("412 version-mismatch", () -> client.call(Operation.UPDATE_DOCUMENT, update.replace("`k`", "`k2`")));

        assertThat(client.call(Operation.GET_DOCUMENT, "`name`: `d`, `after`: " + written.get("token"))
                        .get("version")
                        .asInt())
                .isEqualTo(2);
        assertThat(client.call(Operation.QUERY, """
                                `query`: `//x:b[@n = $n]/string(), $n instance of xs:integer, $m?list[2], empty($none), //a`, `limit`: 4,
                                `namespaces`: {`x`: `urn:x`}, `variables`: {`n`: 7, `m`: {`list`: [true, 1.5]}, `none`: null}""").findValuesAsText("value"))
                .containsExactly("heron", "true", "1.5", "true");
        JsonNode found = client.call(
                Operation.SEARCH, "`q`: `heron`, `within`: `//x:b`, `namespaces`: {`x`: `urn:x`}, `explain`: true");
        assertThat(found.at("/hits/0/path").asText()).isEqualTo("/r[1]/x:b[1]");
        assertThat(found.at("/plan/documentsRead").asInt()).isEqualTo(1);
        assertThat(client.call(Operation.SEARCH, "`q`: `herons`, `fuzzy`: 1, `near`: 3")
                        .at("/hits/0/path")
                        .asText())
                .isEqualTo("/r[1]/x:b[1]");
        assertThat(client.call(Operation.LABELS, "`name`: `d`, `target`: `/r/*`")
                        .findValuesAsText("dewey"))
                .containsExactly("1.1", "1.2");
        assertThat(client.call(Operation.NODES, "`name`: `d`, `parent`: 1, `xml`: true")
                        .get("nodes"))
                .hasSize(2);
        assertThat(client.call(Operation.PATHS, "").findValuesAsText("name")).contains("r", "x:b");
        assertThat(client.call(Operation.JOIN, "`ancestor`: `r`, `descendant`: `*`, `limit`: 0")
                        .get("count")
                        .asInt())
                .isEqualTo(2);
        assertThat(client.call(Operation.VERIFY, "").get("sound").asBoolean()).isTrue();
        assertThat(protocol.call(api(), Operation.LIST_PARTITIONS, "{}", new byte[0])
                        .get("partitions"))
                .hasSize(4);
    }

    @ParameterizedTest
    @EnumSource
    void longRequestsAndRepliesStream(Protocol protocol) {
        Client client = new Client(protocol, "long");
        String text = "한글 \"],{\\";
        String xml = "<r>" + ("<e>" + text + "</e>").repeat(60_000) + "</r>";
        client.store("d", xml);
        assertThat(client.get(Operation.GET_DOCUMENT, "d").equals(xml)).isTrue();
        JsonNode result = client.call(Operation.QUERY, "`query`: `//e/string()`, `limit`: 50000, `explain`: true");
        assertThat(result.findValuesAsText("value")).hasSize(50_000).containsOnly(text);
        assertThat(result.get("more").asBoolean()).isTrue();
        assertThat(result.at("/plan/operator").asText()).isEqualTo("query");
        JsonNode joined = client.call(Operation.JOIN, "`ancestor`: `r`, `descendant`: `e`");
        assertThat(joined.get("pairs").size())
                .isEqualTo(joined.get("count").asInt())
                .isEqualTo(60_000);
        assertThat(client.call(Operation.LABELS, "`name`: `d`, `limit`: 3000").get("labels"))
                .hasSize(3_000);
        refused("400 malformed-xml", () -> client.store("d", "<r></s>" + xml.repeat(3)));
    }

    @ParameterizedTest
    @EnumSource
    void documentsComeInAnyEncodingPackedAndWithTheirDtd(Protocol protocol) throws IOException {
        Client client = new Client(protocol, "input");
        client.upload(
                Operation.PUT_DOCUMENT,
                "`name`: `1`",
                "<?xml version='1.0' encoding='EUC-KR'?><d>한글</d>".getBytes("EUC-KR"));
        ByteArrayOutputStream gzip = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(gzip)) {
            out.write("<d>€é</d>".getBytes("windows-1252"));
        }
        client.upload(
                Operation.PUT_DOCUMENT, "`name`: `2`, `charset`: `windows-1252`, `gzip`: true", gzip.toByteArray());
        String dtd = "<!ENTITY ouml '&#246;'>";
        client.upload(Operation.PUT_RESOURCE, "`name`: `d.dtd`", dtd.getBytes(UTF_8));
        ByteArrayOutputStream archive = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(archive)) {
            zip.putNextEntry(new ZipEntry("3.xml"));
            zip.write("<!DOCTYPE d SYSTEM 'd.dtd'><d>J&ouml;rg</d>".getBytes(UTF_8));
            zip.putNextEntry(new ZipEntry("4.xml"));
            zip.write("<d>".getBytes(UTF_8));
        }
        assertThat(client.upload(Operation.PUT_DOCUMENTS, "", archive.toByteArray())
                        .findValuesAsText("code"))
                .containsExactly("malformed-xml");
        assertThat(client.values("/d/string()")).containsExactly("한글", "€é", "Jörg");

        assertThat(client.call(Operation.LIST_RESOURCES, "").findValuesAsText("name"))
                .containsExactly("d.dtd");
        assertThat(client.get(Operation.GET_RESOURCE, "d.dtd")).isEqualTo(dtd);
        client.call(Operation.DELETE_RESOURCE, "`name`: `d.dtd`");
        refused("404 resource-not-found", () -> client.get(Operation.GET_RESOURCE, "d.dtd"));
    }

    @ParameterizedTest
    @EnumSource
    void aRefusalHasItsCodeAndPlace(Protocol protocol) {
        Client client = new Client(protocol, "errors");
        client.store("d", "<r/>");
        assertThat(refused("400 malformed-xml", () -> client.store("d", "<r>\n<a></r>"))
                        .problem
                        .getLine())
                .isEqualTo(2);
        assertThat(refused("400 XPST0003", () -> client.values("1 +\\n\\n)"))
                        .problem
                        .getLine())
                .isEqualTo(3);
        refused("422 FOER0000", () -> client.values("error((), string-join((1 to 5000) ! '한'))"));
        refused("400 bad-name", () -> client.store("a\\\\b", "<r/>"));
        refused("400 bad-search", () -> client.call(Operation.SEARCH, "`q`: `-only`"));
        refused("400 bad-search", () -> client.call(Operation.SEARCH, "`q`: `a b`, `near`: 0"));
        refused(
                "422 no-match",
                () -> client.call(
                        Operation.UPDATE_DOCUMENT, "`name`: `d`, `ops`: [{`op`: `delete`, `target`: `//x`}]"));
        assertThat(client.get(Operation.GET_DOCUMENT, "d")).isEqualTo("<r/>");
    }

    @ParameterizedTest
    @EnumSource
    void aViewIsDefinedListedAndDeleted(Protocol protocol) {
        Client client = new Client(protocol, "viewed");
        client.call(Operation.PUT_COLLECTION, "`settings`: {`relationalMirror`: true}");
        String view = "`name`: `v`, `rows`: `/r`, `columns`: [{`name`: `n`, `path`: `@n`, `type`: `integer`}]";
        client.call(Operation.PUT_VIEW, view + ", `dryRun`: true");
        assertThat(client.call(Operation.LIST_VIEWS, "").get("views")).isEmpty();
        String after = "`after`: " + client.call(Operation.PUT_VIEW, view).get("token");
        assertThat(client.call(Operation.LIST_VIEWS, after).findValuesAsText("path"))
                .containsExactly("@n");
        refused("400 bad-view", () -> client.call(Operation.PUT_VIEW, "`name`: `v`, `rows`: `@n`"));
        client.call(Operation.DELETE_VIEW, "`name`: `v`");
        refused("404 resource-not-found", () -> client.call(Operation.DELETE_VIEW, "`name`: `v`"));
        client.call(Operation.DELETE_COLLECTION, "");
    }

    @ParameterizedTest
    @EnumSource
    void everyOperationRefusesAMissingOrInsufficientToken(Protocol protocol) {
        Client client = new Client(protocol, "guarded");
        client.store("d", "<r/>");
        for (Operation operation : Operation.values()) {
            ObjectNode fields = Json.object();
            if (operation.hasCollection()) {
                fields.put("collection", client.collection);
            }
            if (operation.hasName()) {
                fields.put("name", "d");
            }
            Function<String, ThrowingCallable> with =
                    token -> () -> protocol.call(api().as(token), operation, fields.toString(), new byte[0]);
            refused("401 unauthenticated", with.apply(null));
            refused("401 unauthenticated", with.apply(Secrets.ADMIN + "x"));
            if (operation != Operation.LIST_COLLECTIONS) {
                refused("403 forbidden", with.apply(Secrets.STRANGER));
            }
            if (!operation.method().equals("GET")
                    && !Set.of(Operation.QUERY, Operation.JOIN).contains(operation)) {
                refused("403 forbidden", with.apply(Secrets.READER));
            }
        }
        // This token may write everything, and has no grant for SQL.
        refused("403 forbidden", () -> client.call(Operation.SQL, "`sql`: `select 1`"));
        assertThat(api().as(Secrets.READER).query(client.collection, "/")).isEqualTo("<r/>");
    }

    @Test
    void onlyHealthNeedsNoTokenAndNoPathLeadsAroundOne() {
        Api anonymous = api().as(null);
        assertThat(anonymous.fetch("/q/health/ready").status()).isEqualTo(200);
        assertThat(HealthGrpc.newBlockingStub(anonymous.channel())
                        .check(HealthCheckRequest.getDefaultInstance())
                        .getStatus())
                .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
        for (String path : List.of("/q/metrics", "/q/openapi", "/nothing", "/q/health/../../v1/collections")) {
            assertThat(anonymous.fetch(path).problem()).isEqualTo("401 unauthenticated");
        }
        assertThatThrownBy(() -> reflect(anonymous)).hasMessageContaining("UNAUTHENTICATED");

        api().store("secret", "d", "<r>hidden</r>");
        assertThat(api().as(Secrets.STRANGER)
                        .get("/other-a/../secret/documents/d")
                        .status())
                .isBetween(400, 404);
    }

    @Test
    void theApiDescribesAndMeasuresItself() {
        assertThat(reflect(api()).get(0).getFileDescriptorResponse().getFileDescriptorProtoList())
                .isNotEmpty();
        assertThat(api().fetch("/q/openapi").json().findValues("operationId")).hasSize(Operation.values().length);
        api().store("measured", "d", "<r/>");
        api().query("measured", "1");
        assertThat(api().fetch("/q/metrics").text())
                .contains("sapwood_replica_lag_records", "sapwood_request_seconds_bucket{operation=\"Query\"")
                .containsPattern("sapwood_replica_visible_seconds_count [1-9]");
    }

    @Test
    void aDeadlineStopsItsQuery() {
        api().store("deadline", "d", "<r/>");
        QueryRequest query = QueryRequest.newBuilder()
                .setCollection("deadline")
                .setQuery(ENDLESS)
                .build();
        // More than the server has threads, which would all be busy had the queries not stopped.
        for (int i = 0; i < 2 * Runtime.getRuntime().availableProcessors() + 8; i++) {
            assertThatThrownBy(() -> SapwoodGrpc.newBlockingStub(api().channel())
                            .withDeadlineAfter(100, TimeUnit.MILLISECONDS)
                            .query(query)
                            .hasNext())
                    .hasMessageStartingWith(Status.Code.DEADLINE_EXCEEDED.name());
        }
        assertThat(api().query("deadline", "1")).isEqualTo("1");
        assertThat(api().fetch("/q/metrics").text())
                .doesNotContainPattern("operation=\"Query\",protocol=\"grpc\",status=\"429\"");
    }

    @Test
    void aCancelledUploadStoresNothingThoughItsXmlIsWhole() {
        api().store("cancel", "d", "<old/>");
        StreamObserver<PutDocumentRequest> upload =
                SapwoodGrpc.newStub(api().channel()).putDocument(new Protocol.Collected<Written>());
        upload.onNext(PutDocumentRequest.newBuilder()
                .setCollection("cancel")
                .setName("d")
                .setData(ByteString.copyFromUtf8("<new/>"))
                .build());
        // One connection carries both calls in order, so the upload has arrived when this is answered.
        Protocol.GRPC.call(api(), Operation.GET_COLLECTION, "{`collection`: `cancel`}", new byte[0]);
        upload.onError(new IOException("The disk has failed"));
        Server.await(
                () -> "the upload's end",
                () -> api().fetch("/q/metrics")
                        .text()
                        .contains("operation=\"PutDocument\",protocol=\"grpc\",status=\"499\""));
        assertThat(api().update("cancel", "d", "{`op`: `set`, `target`: `/old`, `value`: `kept`}")
                        .ok()
                        .json()
                        .get("version")
                        .asInt())
                .isEqualTo(2);
    }

    private static List<String> listed(Protocol protocol, Api api) {
        return protocol.call(api, Operation.LIST_COLLECTIONS, "{}", new byte[0]).findValuesAsText("name");
    }

    private static List<ServerReflectionResponse> reflect(Api api) {
        Protocol.Collected<ServerReflectionResponse> replies = new Protocol.Collected<>();
        StreamObserver<ServerReflectionRequest> requests =
                ServerReflectionGrpc.newStub(api.channel()).serverReflectionInfo(replies);
        requests.onNext(ServerReflectionRequest.newBuilder()
                .setFileContainingSymbol(SapwoodGrpc.SERVICE_NAME)
                .build());
        requests.onCompleted();
        return replies.join();
    }

    private static Protocol.Refusal refused(String problem, ThrowingCallable call) {
        return (Protocol.Refusal) assertThatThrownBy(call)
                .isInstanceOf(Protocol.Refusal.class)
                .hasMessage(problem)
                .actual();
    }
}
