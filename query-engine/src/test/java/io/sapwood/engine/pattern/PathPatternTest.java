package io.sapwood.engine.pattern;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.engine.pattern.PathPattern.Step;
import io.sapwood.model.block.DocumentLabeler;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PathPatternTest {
    private static final List<NodeTest> TESTS = List.of(
            NodeTest.ANY,
            NodeTest.ANY,
            NodeTest.of(NodeKind.ELEMENT),
            NodeTest.of(NodeKind.ATTRIBUTE),
            NodeTest.of(NodeKind.TEXT),
            NodeTest.of(NodeKind.COMMENT),
            NodeTest.of(NodeKind.NAMESPACE),
            NodeTest.element("", "r"),
            NodeTest.element("", "a"),
            NodeTest.element("", "b"),
            NodeTest.element("urn:p", "c"),
            NodeTest.element("", "absent"),
            NodeTest.attribute("", "x"),
            new NodeTest(NodeKind.INSTRUCTION, "", "pi"),
            new NodeTest(NodeKind.ELEMENT, null, "a"),
            new NodeTest(NodeKind.ELEMENT, "urn:d", null),
            new NodeTest(NodeKind.ATTRIBUTE, null, "x"));

    @Test
    void randomPatternsReachWhatTheAxesDefine() {
        Random random = new Random(1);
        RandomXml xml = new RandomXml(random);
        PathDictionary dictionary = dictionaryOf(xml.document(700));
        int reachedSomething = 0;
        for (int round = 0; round < 3_000; round++) {
            BitSet context = new BitSet();
            context.set(PathDictionary.ROOT, round % 2 == 0);
            random.ints(round % 2 * 40, 0, dictionary.size()).forEach(context::set);
            PathPattern pattern = PathPattern.EMPTY;
            BitSet expected = context;
            for (int steps = 1 + random.nextInt(3); steps > 0; steps--) {
                Step step = new Step(xml.pick(List.of(Axis.values())), xml.pick(TESTS));
                pattern = pattern.then(step.axis(), step.test());
                expected = take(dictionary, expected, step);
            }
            assertThat(pattern.resolve(dictionary, new PathSet(dictionary, context))
                            .toBitSet())
                    .as("%s from %s", pattern, context)
                    .isEqualTo(expected);
            reachedSomething += expected.isEmpty() ? 0 : 1;
        }
        assertThat(reachedSomething).isGreaterThan(500);
    }

    @Test
    void aPathMayBeTenThousandDeep() {
        PathDictionary dictionary = dictionaryOf("<a>".repeat(9_999) + "<b/>" + "</a>".repeat(9_999));
        PathPattern nested = PathPattern.EMPTY
                .then(Axis.DESCENDANT, NodeTest.element("", "a"))
                .then(Axis.DESCENDANT, NodeTest.of(NodeKind.ELEMENT));
        assertThat(nested.resolve(dictionary).toBitSet().cardinality()).isEqualTo(9_999);
    }

    private static PathDictionary dictionaryOf(String xml) {
        PathDictionary dictionary = new PathDictionary();
        DocumentLabeler labeler = new DocumentLabeler(Settings.DEFAULTS, dictionary::resolve);
        TestXml.parse(xml, labeler);
        labeler.finish();
        return dictionary;
    }

    private static BitSet take(PathDictionary dictionary, BitSet context, Step step) {
        BitSet reached = new BitSet();
        for (int path = 0; path < dictionary.size(); path++) {
            NodeKind kind = path == PathDictionary.ROOT ? null : dictionary.kind(path);
            boolean content = kind != null && !kind.inStartTag();
            boolean below = false;
            for (int above = dictionary.parent(path); above >= 0; above = dictionary.parent(above)) {
                below |= context.get(above);
            }
            boolean onAxis = switch (step.axis()) {
                case SELF -> context.get(path);
                case CHILD -> content && context.get(dictionary.parent(path));
                case ATTRIBUTE -> kind == NodeKind.ATTRIBUTE && context.get(dictionary.parent(path));
                case DESCENDANT -> content && below;
                case DESCENDANT_OR_SELF -> context.get(path) || (content && below);
            };
            NodeTest test = step.test();
            Name name = dictionary.name(dictionary.nameId(path));
            reached.set(
                    path,
                    onAxis
                            && kind != NodeKind.NAMESPACE
                            && (test.kind() == null || test.kind() == kind)
                            && (test.uri() == null || test.uri().equals(name.uri()))
                            && (test.local() == null || test.local().equals(name.local())));
        }
        return reached;
    }
}
