package io.sapwood.labeling.edit;

import static io.sapwood.labeling.edit.EditedStore.insert;
import static io.sapwood.labeling.edit.EditedStore.op;
import static io.sapwood.model.wire.Operation.Kind.DELETE;
import static io.sapwood.model.wire.Operation.Kind.RENAME;
import static io.sapwood.model.wire.Operation.Kind.REPLACE;
import static io.sapwood.model.wire.Operation.Kind.SET;
import static io.sapwood.model.wire.Operation.Kind.SET_ATTRIBUTE;
import static io.sapwood.model.wire.Operation.Place.AFTER;
import static io.sapwood.model.wire.Operation.Place.BEFORE;
import static io.sapwood.model.wire.Operation.Place.FIRST;
import static io.sapwood.model.wire.Operation.Place.LAST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryLimits;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeBatchWriter;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.TestXml;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.Update;
import io.sapwood.store.Snapshot;
import io.sapwood.store.TestStore;
import io.sapwood.store.tree.StoredDocument;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class EditorTest {
    @TempDir
    Path folder;

    /** A slow update goes on after the transaction in which it began, and after the update on whose result it builds. */
    @Test
    void anEditOutlivesTheSnapshotThatItWasMadeIn() {
        // Without columns, as the thread that writes them would hold the first snapshot too.
        try (TestStore store = new TestStore(folder, Settings.parse("{\"blockSize\": 2}"), 0);
                QueryEngine engine = new QueryEngine(QueryLimits.defaults())) {
            store.load(EditedStore.NAME, "<r><a id='1'/><b id='2'/><c id='3'/></r>");
            Snapshot first = store.store().snapshot();
            StoredDocument edited = new Editor(engine)
                    .apply(
                            first.collection(TestStore.COLLECTION).open(EditedStore.NAME),
                            store.settings(),
                            EditedStore.update(EditedStore.op(Operation.Kind.DELETE, "/r/a")),
                            EditedStore.allowance())
                    .document();
            store.load("other", "<r/>");
            store.read(collection -> {
                StoredDocument later =
                        collection.withEdits(Map.of(EditedStore.NAME, edited)).open(EditedStore.NAME);
                first.close();
                assertThatThrownBy(() -> edited.postings().term(new byte[] {1}))
                        .hasMessageContaining("has been closed");
                return assertThat(engine.select(later, store.settings(), "//*[@id = '3']", Map.of()))
                        .hasSize(1);
            });
        }
    }

    static Stream<Arguments> refusals() {
        return Stream.of(
                Arguments.of(insert("/r", AFTER, "<s/>"), "exactly one root element"),
                Arguments.of(insert("/", FIRST, "words"), "no text outside"),
                Arguments.of(op(REPLACE, "/r").addContent(TestXml.fragment("<!--c-->")), "leave it with 0"),
                Arguments.of(op(DELETE, "/r"), "keep its root element"),
                Arguments.of(op(DELETE, "/"), "the document node"),
                Arguments.of(insert("//@a", BEFORE, "<s/>"), "insert beside an attribute"),
                Arguments.of(insert("//text()", LAST, "<s/>"), "insert into a text"),
                Arguments.of(op(RENAME, "//@a").setName(Name.of("b").toWire()), "already has an attribute b"),
                Arguments.of(op(RENAME, "//text()").setName(Name.of("b").toWire()), "has no name"),
                Arguments.of(
                        op(RENAME, "//processing-instruction()")
                                .setName(Name.of("XML").toWire()),
                        "cannot be the target"),
                Arguments.of(
                        op(RENAME, "//e").setName(new Name("p", "urn:other", "e").toWire()),
                        "cannot also mean urn:other"),
                Arguments.of(op(SET_ATTRIBUTE, "//e").setName(new Name("q", "", "c").toWire()), "is not bound"),
                Arguments.of(op(SET, "//comment()").setValue("a--b"), "cannot hold \"--\""),
                Arguments.of(op(SET, "//processing-instruction()").setValue("?>"), "cannot hold \"?>\""),
                Arguments.of(op(DELETE, "//absent"), "matches no node"),
                Arguments.of(Operation.newBuilder().setKind(DELETE).setNode(99), "no node 99"));
    }

    @ParameterizedTest
    @MethodSource("refusals")
    void whatWouldBeIllFormedIsRefusedWithItsCause(Operation.Builder operation, String cause) {
        try (EditedStore store =
                new EditedStore(folder, "{}", "<r xmlns:p='urn:p'><e a='1' b='2'>t</e><!--c--><?pi d?></r>")) {
            assertThatThrownBy(() -> store.apply(op(SET, "//@b").setValue("3"), operation))
                    .isInstanceOfSatisfying(
                            SapwoodException.class,
                            error -> assertThat(error.status()).isEqualTo(422))
                    .hasMessageStartingWith("Operation 2: ")
                    .hasMessageContaining(cause);
        }
    }

    @Test
    void textsMergeOnlyAfterEveryMatchIsDone() {
        try (EditedStore store = new EditedStore(folder, "{}", "<r>a<x/>b<y/>c<z/>d</r>")) {
            store.apply(
                    op(DELETE, "//x | //y | /r/text()[2]"), op(REPLACE, "//z").addContent(TestXml.fragment("-")));
            assertThat(store.xml()).isEqualTo("<r>ac-d</r>");
            assertThat(store.ids("//text()")).containsExactly(2L);
        }
    }

    @Test
    void namesKeepTheirNamespacesWhereverTheyGo() {
        try (EditedStore store =
                new EditedStore(folder, "{}", "<r xmlns='urn:d' xmlns:p='urn:p'><old/><e><f/></e></r>")) {
            store.apply(
                    op(REPLACE, "//*:old").addContent(TestXml.fragment("<n xmlns:p='urn:q' p:a='1'/>")),
                    op(SET_ATTRIBUTE, "//*:f")
                            .setName(new Name("p", "", "b").toWire())
                            .setValue("2"),
                    op(RENAME, "//*:f").setName(Name.of("g").toWire()),
                    op(RENAME, "//*:e").setName(new Name("", "urn:e", "e").toWire()));
            NaiveNode parsed = NaiveNode.of(sink -> TestXml.parse(store.xml(), sink));
            assertThat(parsed.descendants())
                    .map(node -> node.name.uri() + " " + node.name)
                    .containsExactly("urn:d r", " n", "urn:q p:a", "urn:e e", "urn:d g", "urn:p p:b");
        }
    }

    @Test
    void theRootCanBeReplacedAndSurroundedByComments() {
        try (EditedStore store = new EditedStore(folder, "{\"blockSize\": 1}", "<!--a--><r><s/></r>")) {
            store.apply(
                    op(DELETE, "/comment()"),
                    op(REPLACE, "/r").addContent(TestXml.fragment("\n<t>1</t>\n")),
                    insert("/", FIRST, "<?p?>"));
            assertThat(store.xml().replace("\n", "")).isEqualTo("<?p?><t>1</t>");
        }
    }

    @Test
    void anEditRewritesOnlyItsOwnBlockAndDeletesLeaveNoThinOnes() {
        try (EditedStore store = new EditedStore(folder, "{}", "<r>" + "<e><f>1</f></e>".repeat(20_000) + "</r>")) {
            assertThat(store.apply(op(SET, "/r/e[9000]/f").setValue("2")).blocksWritten())
                    .isEqualTo(1);
            assertThat(store.apply(insert("/r/e[9000]", LAST, "<g><h/></g>")).blocksWritten())
                    .as("a split")
                    .isEqualTo(2);
            assertThat(store.apply(insert("/r/e[9000]", LAST, "<g/>")).blocksWritten())
                    .isEqualTo(1);
            store.apply(op(DELETE, "/r/e[position() mod 20 != 0]"));
            assertThat(store.read(StoredDocument::blockCount)).isLessThan(3_000 / 64);
        }
    }

    @Test
    void aHotSpotKeepsTheOrderAndTheIdsOfItsNeighbours() {
        try (EditedStore store = new EditedStore(folder, "{}", "<r><a/><z/></r>")) {
            Operation.Builder template = Operation.newBuilder()
                    .setKind(Operation.Kind.INSERT)
                    .setNode(2)
                    .setPlace(AFTER);
            for (int batch = 0; batch < 60; batch++) {
                store.apply(IntStream.rangeClosed(1_000 * batch + 1, 1_000 * batch + 1_000)
                        .mapToObj(i -> {
                            NodeBatchWriter content = new NodeBatchWriter(100, full -> {});
                            content.startElement(Name.of("n"));
                            content.leaf(NodeKind.ATTRIBUTE, Name.of("i"), Integer.toString(i));
                            content.endElement();
                            return EditedStore.update(template.clone().addContent(content.finish()));
                        })
                        .toList());
            }
            assertThat(store.ids("/r/n[1][@i = '60000'] | /r/n[last()][@i = '1']"))
                    .hasSize(2);
            assertThat(store.ids("/r/a | /r/z")).containsExactly(2L, 3L);
            assertThat(store.read(StoredDocument::blockCount)).isLessThan(120_000 / 64);
        }
    }

    @Test
    void aSubtreeOfManyBlocksComesAndGoesWhole() {
        try (EditedStore store = new EditedStore(folder, "{}", "<r><a/><z/></r>")) {
            Edited inserted = store.apply(insert("/r/a", AFTER, "<big>" + "<e>word</e>".repeat(100_000) + "</big>"));
            assertThat(inserted.relabeled()).isZero();
            assertThat(store.ids("//e")).hasSize(100_000);
            assertThat(store.apply(op(DELETE, "/r/big")).blocksWritten()).isEqualTo(1);
            assertThat(store.xml()).isEqualTo("<r><a/><z/></r>");
        }
    }

    @Test
    void anUpdateTooLargeForMemoryIsRefused() {
        try (EditedStore store = new EditedStore(folder, "{}", "<r>" + "<e/>".repeat(1_000) + "</r>")) {
            Update update = EditedStore.update(insert("//e", LAST, "x".repeat(10_000)));
            assertThatThrownBy(() -> store.read(document -> store.editor.apply(
                            document, Settings.DEFAULTS, update, new Allowance(1 << 20, new Cancellation()))))
                    .hasMessageContaining("max-update-memory");
        }
    }
}
