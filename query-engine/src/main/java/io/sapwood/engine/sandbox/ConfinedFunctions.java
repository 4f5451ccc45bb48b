package io.sapwood.engine.sandbox;

import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.engine.update.UpdateFunction;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import java.util.Iterator;
import java.util.Set;
import java.util.function.Function;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.functions.registry.XPath31FunctionSet;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.pattern.AnyNodeTest;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.EmptySequence;
import org.jspecify.annotations.Nullable;

/** The functions of XPath 3.1, without those that run other programs, and with documents taken from the forest. */
final class ConfinedFunctions extends BuiltInFunctionSet {
    static final ConfinedFunctions INSTANCE = new ConfinedFunctions();

    private static final Set<String> HIDDEN = Set.of("transform", "load-xquery-module");

    private interface Body {
        Sequence call(Forest forest, @Nullable Item argument, XPathContext context) throws XPathException;
    }

    private ConfinedFunctions() {
        importFunctionSet(XPath31FunctionSet.getInstance());
        define(
                "doc",
                1,
                BuiltInAtomicType.STRING,
                NodeKindTest.DOCUMENT,
                OPT,
                (forest, name, context) -> doc(forest, name));
        define(
                "doc-available",
                1,
                BuiltInAtomicType.STRING,
                BuiltInAtomicType.BOOLEAN,
                ONE,
                (forest, name, context) ->
                        BooleanValue.get(name != null && forest.find(name.getStringValue()) != null));
        define(
                "document-uri",
                1,
                AnyNodeTest.getInstance(),
                BuiltInAtomicType.ANY_URI,
                OPT,
                (forest, node, context) -> documentUri(node));
        register(
                "document-uri",
                0,
                entry -> entry.populate(
                        () -> new ForestFunction((forest, none, context) -> documentUri(context.getContextItem())),
                        BuiltInAtomicType.ANY_URI,
                        OPT,
                        CITEM | LATE));
        define(
                "environment-variable",
                1,
                BuiltInAtomicType.STRING,
                BuiltInAtomicType.STRING,
                OPT,
                (forest, name, context) -> EmptySequence.getInstance());
        register(
                "put",
                2,
                entry -> UpdateFunction.define(entry, UpdateFunction.Kind.PUT)
                        .arg(0, AnyNodeTest.getInstance(), ONE | NAV, null)
                        .arg(1, BuiltInAtomicType.STRING, ONE, null));
        for (int arity = 0; arity <= 1; arity++) {
            define(
                    "collection",
                    arity,
                    BuiltInAtomicType.STRING,
                    NodeKindTest.DOCUMENT,
                    STAR,
                    (forest, folder, context) ->
                            each(forest, folder, entry -> forest.open(entry).getRootNode()));
            define(
                    "uri-collection",
                    arity,
                    BuiltInAtomicType.STRING,
                    BuiltInAtomicType.ANY_URI,
                    STAR,
                    (forest, folder, context) -> each(forest, folder, entry -> new AnyURIValue(entry.name())));
        }
    }

    @Override
    public @Nullable Entry getFunctionDetails(String name, int arity) {
        return HIDDEN.contains(name) ? null : super.getFunctionDetails(name, arity);
    }

    private void define(String name, int arity, ItemType parameter, ItemType result, int cardinality, Body body) {
        register(name, arity, entry -> {
            entry.populate(() -> new ForestFunction(body), result, cardinality, LATE);
            return arity == 0 ? entry : entry.arg(0, parameter, OPT, null);
        });
    }

    private static Sequence doc(Forest forest, @Nullable Item name) throws XPathException {
        if (name == null) {
            return EmptySequence.getInstance();
        }
        StoredTree tree = forest.find(name.getStringValue());
        if (tree == null) {
            throw new XPathException(
                    StoredCollection.notFound(name.getStringValue()).getMessage(), "FODC0002");
        }
        return tree.getRootNode();
    }

    private static Sequence documentUri(@Nullable Item node) {
        return node instanceof StoredNode stored && stored.getNodeKind() == Type.DOCUMENT
                ? new AnyURIValue(stored.getSystemId())
                : EmptySequence.getInstance();
    }

    private static Sequence each(Forest forest, @Nullable Item folder, Function<DocumentEntry, Item> item)
            throws XPathException {
        String name = folder == null ? "" : folder.getStringValue();
        Iterator<DocumentEntry> entries = forest.entries(name.isEmpty() || name.endsWith("/") ? name : name + "/");
        if (!name.isEmpty() && !entries.hasNext()) {
            throw new XPathException(
                    "No document lies in a folder \"" + name + "\". The whole collection is collection().", "FODC0002");
        }
        return SequenceTool.toLazySequence(() -> entries.hasNext() ? item.apply(entries.next()) : null);
    }

    private static final class ForestFunction extends SystemFunction {
        private final Body body;

        ForestFunction(Body body) {
            this.body = body;
        }

        @Override
        public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
            return body.call(Forest.of(context), arguments.length == 0 ? null : arguments[0].head(), context);
        }

        @Override
        public int getSpecialProperties(Expression[] arguments) {
            return StaticProperty.ORDERED_NODESET | StaticProperty.PEER_NODESET | StaticProperty.NO_NODES_NEWLY_CREATED;
        }
    }
}
