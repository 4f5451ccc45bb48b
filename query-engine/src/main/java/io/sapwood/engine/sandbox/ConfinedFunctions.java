package io.sapwood.engine.sandbox;

import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.engine.update.UpdateFunction;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import java.util.Iterator;
import java.util.function.BiFunction;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.functions.TransformFn;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.functions.registry.UseWhen30FunctionSet;
import net.sf.saxon.functions.registry.XPath31FunctionSet;
import net.sf.saxon.functions.registry.XSLT30FunctionSet;
import net.sf.saxon.ma.map.MapType;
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

/** The functions of XPath 3.1, with documents taken from the forest, and without the one that loads modules as it runs. */
final class ConfinedFunctions extends BuiltInFunctionSet {
    private static final String HIDDEN = "load-xquery-module";

    static final ConfinedFunctions INSTANCE = new ConfinedFunctions(XPath31FunctionSet.getInstance());

    /** The same with those of XSLT. */
    static final ConfinedFunctions IN_XSLT = new ConfinedFunctions(XSLT30FunctionSet.getInstance());

    /** And with those of XSLT's static expressions. */
    static final UseWhen30FunctionSet IN_USE_WHEN = new UseWhen30FunctionSet(31) {
        @Override
        protected void addXPathFunctions(int version) {
            importFunctionSet(INSTANCE);
        }

        @Override
        public @Nullable Entry getFunctionDetails(String name, int arity) {
            return name.equals(HIDDEN) ? null : super.getFunctionDetails(name, arity);
        }
    };

    private interface Body {
        Sequence call(@Nullable Item argument, XPathContext context) throws XPathException;
    }

    private ConfinedFunctions(BuiltInFunctionSet standard) {
        importFunctionSet(standard);
        register(
                "transform",
                1,
                entry -> entry.populate(ConfinedTransform::new, MapType.ANY_MAP_TYPE, ONE, LATE)
                        .arg(0, MapType.ANY_MAP_TYPE, ONE, null)
                        .setOptionDetails(TransformFn.makeOptionsParameter()));

        register(
                "base-uri",
                0,
                entry -> entry.populate(
                        UriFunctions.BaseOfContext::new, BuiltInAtomicType.ANY_URI, OPT, CITEM | BASE | LATE));
        register(
                "base-uri",
                1,
                entry -> entry.populate(UriFunctions.Base::new, BuiltInAtomicType.ANY_URI, OPT, BASE)
                        .arg(0, AnyNodeTest.getInstance(), OPT | INS, EMPTY));
        register(
                "resolve-uri",
                2,
                entry -> entry.populate(UriFunctions.Resolve::new, BuiltInAtomicType.ANY_URI, OPT, CARD0)
                        .arg(0, BuiltInAtomicType.STRING, OPT, null)
                        .arg(1, BuiltInAtomicType.STRING, ONE, null));
        define(
                "doc",
                1,
                BuiltInAtomicType.STRING,
                NodeKindTest.DOCUMENT,
                OPT,
                (name, context) -> doc(Forest.of(context), name));
        define(
                "doc-available",
                1,
                BuiltInAtomicType.STRING,
                BuiltInAtomicType.BOOLEAN,
                ONE,
                (name, context) ->
                        BooleanValue.get(name != null && Forest.of(context).find(name.getStringValue()) != null));
        define(
                "document-uri",
                1,
                AnyNodeTest.getInstance(),
                BuiltInAtomicType.ANY_URI,
                OPT,
                (node, context) -> documentUri(node));
        register(
                "document-uri",
                0,
                entry -> entry.populate(
                        () -> new ForestFunction((none, context) -> documentUri(context.getContextItem())),
                        BuiltInAtomicType.ANY_URI,
                        OPT,
                        CITEM | LATE));
        define(
                "environment-variable",
                1,
                BuiltInAtomicType.STRING,
                BuiltInAtomicType.STRING,
                OPT,
                (name, context) -> EmptySequence.getInstance());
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
                    (folder, context) -> each(
                            Forest.of(context),
                            folder,
                            (owner, entry) -> owner.open(entry).getRootNode()));
            define(
                    "uri-collection",
                    arity,
                    BuiltInAtomicType.STRING,
                    BuiltInAtomicType.ANY_URI,
                    STAR,
                    (folder, context) -> each(
                            Forest.of(context), folder, (owner, entry) -> new AnyURIValue(owner.uriOf(entry.name()))));
        }
    }

    @Override
    public @Nullable Entry getFunctionDetails(String name, int arity) {
        return name.equals(HIDDEN) ? null : super.getFunctionDetails(name, arity);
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
                ? new AnyURIValue(stored.tree().uri())
                : EmptySequence.getInstance();
    }

    private static Sequence each(Forest own, @Nullable Item folder, BiFunction<Forest, DocumentEntry, Item> item)
            throws XPathException {
        Forest.Address address = own.address(folder == null ? "" : folder.getStringValue());
        Forest forest = address.forest();
        String name = address.name();
        Iterator<DocumentEntry> entries = forest.entries(name.isEmpty() || name.endsWith("/") ? name : name + "/");
        if (!name.isEmpty() && !entries.hasNext()) {
            throw new XPathException(
                    "No document lies in a folder \"" + name + "\". The whole collection is collection().", "FODC0002");
        }
        return SequenceTool.toLazySequence(() -> entries.hasNext() ? item.apply(forest, entries.next()) : null);
    }

    private static final class ForestFunction extends SystemFunction {
        private final Body body;

        ForestFunction(Body body) {
            this.body = body;
        }

        @Override
        public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
            return body.call(arguments.length == 0 ? null : arguments[0].head(), context);
        }

        @Override
        public int getSpecialProperties(Expression[] arguments) {
            return StaticProperty.ORDERED_NODESET | StaticProperty.PEER_NODESET | StaticProperty.NO_NODES_NEWLY_CREATED;
        }
    }
}
