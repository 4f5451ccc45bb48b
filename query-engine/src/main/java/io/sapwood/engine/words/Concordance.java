package io.sapwood.engine.words;

import io.sapwood.engine.guard.Allocations;
import io.sapwood.engine.tree.Subtrees;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import net.sf.saxon.Controller;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.EmptyAttributeMap;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NoNamespaceName;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Untyped;

/** The matches in a node, each as a {@code hit} element with some of the text on either side. */
final class Concordance {
    private static final int CONTEXT_CHARS = 40;
    private static final Pattern SPACES = Pattern.compile("\\s+");

    /** The node's flows, with each run of white space as one space. */
    private final StringBuilder flows = new StringBuilder();

    private final List<Span> spans = new ArrayList<>();

    private record Span(StringBuilder text, int start, int end) {}

    private Concordance() {}

    /** Each hit is built when it is asked for. */
    static Sequence of(NodeInfo node, NodeSearch search, Controller controller) throws XPathException {
        Concordance concordance = new Concordance();
        search.readMatches(node, concordance::add);
        Iterator<Span> spans = concordance.spans.iterator();
        return SequenceTool.toLazySequence(() -> spans.hasNext() ? hit(spans.next(), controller) : null);
    }

    private void add(String passage, boolean isAttribute, BitSet matched) {
        StringBuilder text = isAttribute ? new StringBuilder() : flows;
        // A tag that ends a word must not seem to be inside one.
        if (!passage.isEmpty() && Character.isLetterOrDigit(passage.codePointAt(0))) {
            append(text, " ");
        }
        int at = 0;
        for (int start = matched.nextSetBit(0); start >= 0; start = matched.nextSetBit(at)) {
            append(text, passage.substring(at, start));
            at = matched.nextClearBit(start);
            int from = text.length();
            append(text, passage.substring(start, at));
            spans.add(new Span(text, from, text.length()));
            Allocations.items(spans.size());
        }
        append(text, passage.substring(at));
    }

    private static void append(StringBuilder text, String more) {
        String spaced = SPACES.matcher(more).replaceAll(" ");
        boolean afterSpace = text.isEmpty() || text.charAt(text.length() - 1) == ' ';
        text.append(afterSpace && spaced.startsWith(" ") ? spaced.substring(1) : spaced);
    }

    private static NodeInfo hit(Span span, Controller controller) {
        StringBuilder text = span.text();
        Builder builder = controller.makeBuilder();
        try {
            builder.open();
            start(builder, "hit");
            element(builder, "before", text.substring(cut(text, span.start(), -1), span.start()));
            element(builder, "match", text.substring(span.start(), span.end()));
            element(
                    builder,
                    "after",
                    text.substring(span.end(), cut(text, span.end(), 1)).stripTrailing());
            builder.endElement();
            builder.close();
        } catch (XPathException e) {
            throw new UncheckedXPathException(e);
        }
        return builder.getCurrentRoot();
    }

    /** Where the context of a match ends in one direction: at a space if one is in reach, and never within a character. */
    private static int cut(StringBuilder text, int edge, int direction) {
        int furthest = edge + direction * CONTEXT_CHARS;
        if (furthest <= 0 || furthest >= text.length()) {
            return direction < 0 ? 0 : text.length();
        }
        for (int at = furthest; at != edge; at -= direction) {
            if (text.charAt(direction < 0 ? at - 1 : at) == ' ') {
                return at;
            }
        }
        return Character.isLowSurrogate(text.charAt(furthest)) ? furthest - direction : furthest;
    }

    private static void element(Builder builder, String name, String text) throws XPathException {
        start(builder, name);
        if (!text.isEmpty()) {
            builder.characters(Subtrees.unicode(text), Loc.NONE, ReceiverOption.NONE);
        }
        builder.endElement();
    }

    private static void start(Builder builder, String name) throws XPathException {
        builder.startElement(
                new NoNamespaceName(name),
                Untyped.getInstance(),
                EmptyAttributeMap.getInstance(),
                NamespaceMap.emptyMap(),
                Loc.NONE,
                ReceiverOption.NONE);
    }
}
