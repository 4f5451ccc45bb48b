package io.sapwood.engine.words;

import static net.sf.saxon.functions.registry.BuiltInFunctionSet.LATE;
import static net.sf.saxon.functions.registry.BuiltInFunctionSet.NEW;
import static net.sf.saxon.functions.registry.BuiltInFunctionSet.ONE;
import static net.sf.saxon.functions.registry.BuiltInFunctionSet.OPT;
import static net.sf.saxon.functions.registry.BuiltInFunctionSet.STAR;

import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import java.util.Locale;
import java.util.function.Supplier;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.ma.map.MapType;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.pattern.AnyNodeTest;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.EmptySequence;
import org.jspecify.annotations.Nullable;

/**
 * The functions that apply a search to nodes. Each may have a third argument, {@code $options as map(*)?}.
 *
 * <pre>{@code
 * sapwood:contains($nodes as node()*, $words as xs:string) as xs:boolean
 * sapwood:score($node as node()?, $words as xs:string) as xs:double
 * sapwood:mark($node as node()?, $words as xs:string) as node()*
 * sapwood:kwic($node as node()?, $words as xs:string) as element(hit)*
 * }</pre>
 */
public final class WordFunction extends SystemFunction {
    /** Which of them. */
    public enum Kind {
        CONTAINS,
        SCORE,
        MARK,
        KWIC;

        public String localName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final Kind kind;

    private WordFunction(Kind kind) {
        this.kind = kind;
    }

    public static BuiltInFunctionSet.Entry define(BuiltInFunctionSet.Entry entry, Kind kind, int arity) {
        Supplier<SystemFunction> function = () -> new WordFunction(kind);
        switch (kind) {
            case CONTAINS -> entry.populate(function, BuiltInAtomicType.BOOLEAN, ONE, LATE);
            case SCORE -> entry.populate(function, BuiltInAtomicType.DOUBLE, ONE, LATE);
            case MARK -> entry.populate(function, AnyNodeTest.getInstance(), STAR, LATE | NEW);
            case KWIC -> entry.populate(function, NodeKindTest.ELEMENT, STAR, LATE | NEW);
        }
        entry.arg(0, AnyNodeTest.getInstance(), kind == Kind.CONTAINS ? STAR : OPT, null)
                .arg(1, BuiltInAtomicType.STRING, ONE, null);
        return arity == 2 ? entry : entry.arg(2, MapType.ANY_MAP_TYPE, OPT, null);
    }

    public Kind kind() {
        return kind;
    }

    @Override
    public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
        NodeSearch.Key key = NodeSearch.Key.of(arguments[1].head(), arguments.length > 2 ? arguments[2].head() : null);
        SequenceIterator nodes = arguments[0].iterate();
        NodeInfo node = (NodeInfo) nodes.next();
        NodeSearch search = search(key, node, context);
        return switch (kind) {
            case CONTAINS -> {
                while (node != null && !search(key, node, context).isHeldBy(node)) {
                    node = (NodeInfo) nodes.next();
                }
                yield BooleanValue.get(node != null);
            }
            case SCORE -> new DoubleValue(node == null ? 0 : search.score(node));
            case MARK ->
                node == null ? EmptySequence.getInstance() : Marker.mark(node, search, context.getController());
            case KWIC ->
                node == null ? EmptySequence.getInstance() : Concordance.of(node, search, context.getController());
        };
    }

    /** A node of another collection has the words of that. */
    private static NodeSearch search(NodeSearch.Key key, @Nullable NodeInfo node, XPathContext context) {
        return NodeSearch.of(node instanceof StoredNode stored ? stored.tree().forest() : Forest.of(context), key);
    }
}
