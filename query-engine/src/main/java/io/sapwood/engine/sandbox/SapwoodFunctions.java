package io.sapwood.engine.sandbox;

import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.search.KeywordSearch;
import io.sapwood.engine.search.SearchRequest;
import io.sapwood.engine.search.SearchResult;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.engine.update.UpdateFunction;
import io.sapwood.engine.words.SearchOptions;
import io.sapwood.engine.words.WordFunction;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.StoredCollection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.ma.map.KeyValuePair;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.ma.map.MapType;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.pattern.AnyNodeTest;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.BuiltInAtomicType;

/**
 * The functions in Sapwood's own namespace: each {@link WordFunction}, and these.
 *
 * <pre>{@code
 * sapwood:search($words as xs:string, $options as map(*)?) as element()*
 * sapwood:validate($node as node(), $schema as xs:string) as element(error)*
 * %updating sapwood:delete($document as xs:string)
 * %updating sapwood:output($items as item()*)
 * }</pre>
 */
public final class SapwoodFunctions extends BuiltInFunctionSet {
    static final NamespaceUri NAMESPACE = NamespaceUri.of("urn:sapwood");
    static final SapwoodFunctions INSTANCE = new SapwoodFunctions();

    private SapwoodFunctions() {
        register(
                "search",
                1,
                entry -> entry.populate(Search::new, NodeKindTest.ELEMENT, STAR, LATE)
                        .arg(0, BuiltInAtomicType.STRING, ONE, null));
        register(
                "search",
                2,
                entry -> entry.populate(Search::new, NodeKindTest.ELEMENT, STAR, LATE)
                        .arg(0, BuiltInAtomicType.STRING, ONE, null)
                        .arg(1, MapType.ANY_MAP_TYPE, OPT, null));
        for (WordFunction.Kind kind : WordFunction.Kind.values()) {
            register(kind.localName(), 2, entry -> WordFunction.define(entry, kind, 2));
            register(kind.localName(), 3, entry -> WordFunction.define(entry, kind, 3));
        }
        register(
                "validate",
                2,
                entry -> entry.populate(Validate::new, NodeKindTest.ELEMENT, STAR, LATE | BASE | NEW)
                        .arg(0, AnyNodeTest.getInstance(), ONE | NAV, null)
                        .arg(1, BuiltInAtomicType.STRING, ONE, null));
        register(
                "delete",
                1,
                entry -> UpdateFunction.define(entry, UpdateFunction.Kind.DELETE_DOCUMENT)
                        .arg(0, BuiltInAtomicType.STRING, ONE, null));
        register(
                "output",
                1,
                entry -> UpdateFunction.define(entry, UpdateFunction.Kind.OUTPUT)
                        .arg(0, AnyItemType.getInstance(), STAR | NAV, null));
    }

    @Override
    public NamespaceUri getNamespace() {
        return NAMESPACE;
    }

    @Override
    public String getConventionalPrefix() {
        return "sapwood";
    }

    /** Applies an option of {@code sapwood:search} other than {@code within}. */
    public static SearchRequest withOption(SearchRequest request, String option, GroundedValue value)
            throws XPathException {
        return switch (option) {
            case "minDepth" -> request.withMinDepth(SearchOptions.integer(option, value));
            case "fuzzy", "near" -> request.withTolerance(SearchOptions.with(request.tolerance(), option, value));
            case "order" -> request.withOrder(SearchRequest.Order.named(value.getStringValue()));
            default ->
                throw ErrorCode.BAD_SEARCH.error("sapwood:search has no option \"" + option
                        + "\". Its options are fuzzy, minDepth, near, order and within.");
        };
    }

    /** Searches what a leading {@code /} ranges over, or else the subtrees that the option {@code within} gives. */
    private static final class Search extends SystemFunction {
        @Override
        public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
            Forest forest = Forest.of(context);
            StoredCollection collection = forest.collection();
            if (collection == null || !forest.hasWordIndex()) {
                throw ErrorCode.BAD_SEARCH.error(
                        "sapwood:search works in queries, and not in updates. Test nodes with sapwood:contains instead.");
            }
            SearchRequest request = SearchRequest.of(arguments[0].head().getStringValue());
            StoredTree document = forest.context();
            request = document == null
                    ? request
                    : request.inDocument(document.document().name());
            if (arguments.length > 1 && arguments[1].head() instanceof MapItem options) {
                for (KeyValuePair option : options.keyValuePairs()) {
                    String name = option.key.getStringValue();
                    request = name.equals("within")
                            ? within(request, option.value)
                            : withOption(request, name, option.value);
                }
            }
            Iterator<SearchResult.Element> hits = new KeywordSearch(collection, forest.settings())
                    .search(request, Guard::check)
                    .elements()
                    .iterator();
            return SequenceTool.toLazySequence(() -> hits.hasNext() ? node(forest, hits.next()) : null);
        }

        @Override
        public int getSpecialProperties(Expression[] arguments) {
            return StaticProperty.NO_NODES_NEWLY_CREATED;
        }

        private static StoredNode node(Forest forest, SearchResult.Element hit) {
            return forest.open(hit.document().entry()).node(hit.position());
        }

        private static SearchRequest within(SearchRequest request, GroundedValue nodes) {
            Map<String, LongArrayList> byDocument = new HashMap<>();
            for (Item item : nodes.asIterable()) {
                if (!(item instanceof StoredNode node)) {
                    throw ErrorCode.BAD_SEARCH.error("The option within must be nodes of the collection.");
                }
                byDocument
                        .computeIfAbsent(node.getSystemId(), name -> new LongArrayList())
                        .add(node.position());
            }
            return new SearchRequest(
                    request.words(),
                    request.tolerance(),
                    request.minDepth(),
                    request.order(),
                    byDocument.size() == 1 ? byDocument.keySet().iterator().next() : null,
                    document -> byDocument
                            .getOrDefault(document.name(), new LongArrayList())
                            .toArray(),
                    false);
        }
    }
}
