package io.sapwood.engine.sandbox;

import io.sapwood.engine.guard.Allocations;
import io.sapwood.engine.locale.Languages;
import io.sapwood.engine.locale.UcaCollation;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.engine.validate.Schemas;
import io.sapwood.model.error.ErrorCode;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import javax.xml.XMLConstants;
import javax.xml.transform.Source;
import net.sf.saxon.Configuration;
import net.sf.saxon.Controller;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.expr.StaticContext;
import net.sf.saxon.expr.instruct.Executable;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.functions.FunctionLibraryList;
import net.sf.saxon.functions.MathFunctionSet;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.functions.registry.ConstructorFunctionLibrary;
import net.sf.saxon.functions.registry.ExsltCommonFunctionSet;
import net.sf.saxon.functions.registry.UseWhen30FunctionSet;
import net.sf.saxon.lib.Feature;
import net.sf.saxon.lib.ResourceRequest;
import net.sf.saxon.lib.StandardLogger;
import net.sf.saxon.lib.StandardUnparsedTextResolver;
import net.sf.saxon.lib.StringCollator;
import net.sf.saxon.ma.arrays.ArrayFunctionSet;
import net.sf.saxon.ma.map.MapFunctionSet;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryParser;
import net.sf.saxon.regex.RegularExpression;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.style.XSLResultDocument;
import net.sf.saxon.trans.StylesheetCache;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * A configuration of Saxon that reaches a collection's documents and resources, and no file, address, class or environment
 * variable. One query uses it at a time, so
 * a query that fills its pool of names harms no other.
 */
public final class Sandbox extends Configuration implements Forest.Host {
    /** The static base URI of every query. */
    public static final String BASE_URI = "sapwood:/";

    /** The prefixes that every query and target has, beside those that Saxon binds. */
    public static final Map<String, NamespaceUri> PREFIXES = Map.of(
            "fn",
            NamespaceUri.FN,
            "math",
            NamespaceUri.MATH,
            "map",
            NamespaceUri.MAP_FUNCTIONS,
            "array",
            NamespaceUri.ARRAY_FUNCTIONS,
            "sapwood",
            SapwoodFunctions.NAMESPACE,
            "output",
            NamespaceUri.OUTPUT,
            "rest",
            RestFunctions.NAMESPACE,
            "http",
            NamespaceUri.of("http://expath.org/ns/http-client"));

    /** The JDK's parser builds an attribute's value itself, uncounted. */
    private static final String ENTITY_CHARS = "jdk.xml.totalEntitySizeLimit";

    private static final int MAX_NAMES = 20_000;

    /** Fingerprints are given out in order from here. */
    private static final int FIRST_FINGERPRINT = 1024;

    private static final StackWalker CALLERS = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private final ResourceAccess resources = new ResourceAccess();
    private final Stylesheets stylesheets = new Stylesheets(this);
    private final Schemas schemas = new Schemas(this, resources);
    private final AtomicLong forestUses = new AtomicLong();
    private volatile @Nullable Forest forest;
    private Function<QueryModule, XQueryParser> moduleParsers = XQueryParser::new;
    private long otherCollationsResolved;

    public Sandbox() {
        setConfigurationProperty(Feature.ALLOWED_PROTOCOLS, "");
        setBooleanProperty(Feature.ALLOW_EXTERNAL_FUNCTIONS, false);
        // A resolver that returned null would leave the decision to Saxon's own.
        setResourceResolver(this::resolve);
        setUnparsedTextURIResolver(
                (uri, encoding, configuration) -> StandardUnparsedTextResolver.getReaderFromStreamSource(
                        resources.open(uri.toString(), "FOUT1170"), encoding, configuration, false));
        setCollectionFinder((context, uri) -> {
            throw new XPathException("There is no collection \"" + uri + "\".", "FODC0002");
        });
        setModuleURIResolver(new Modules(resources));

        setCollationURIResolver((uri, configuration) -> UcaCollation.of(uri));
        setLocalizerFactory(new Languages());
        setDefaultLanguage("en");
        setParseOptions(getParseOptions()
                .withModel(new BoundedTrees())
                .withParserFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false)
                .withParserProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "")
                .withParserProperty(ENTITY_CHARS, Long.toString(Allocations.PORTION_BYTES / 4)));
        setErrorReporterFactory(configuration -> error -> {});
        setLogger(new StandardLogger(Writer.nullWriter()));
    }

    public ResourceAccess resources() {
        return resources;
    }

    public Schemas schemas() {
        return schemas;
    }

    /** Says which documents the present query has, or that none is running. */
    public void use(@Nullable Forest documents) {
        forest = documents;
    }

    @Override
    public Forest forest() {
        forestUses.incrementAndGet();
        Forest present = forest;
        if (present == null) {
            throw ErrorCode.BAD_REQUEST.error("No stored document can be read here.");
        }
        return present;
    }

    long forestUses() {
        return forestUses.get();
    }

    /** One for a query, which finds the stylesheets that earlier ones have compiled. */
    public Controller controller(Executable executable) {
        return new Controller(this, executable) {
            private @Nullable StylesheetCache cache;

            @Override
            public synchronized StylesheetCache getStylesheetCache() {
                cache = cache == null ? stylesheets.forQuery() : cache;
                return cache;
            }
        };
    }

    /** Says how the modules that the next query imports are parsed. */
    public void parseModulesWith(Function<QueryModule, XQueryParser> parsers) {
        moduleParsers = parsers;
    }

    @Override
    public XPathParser newExpressionParser(String language, boolean updating, StaticContext scope)
            throws XPathException {
        return scope instanceof QueryModule module && language.equals("XQ")
                ? moduleParsers.apply(module)
                : super.newExpressionParser(language, updating, scope);
    }

    /** For stylesheets and what they read. A name may be both a document's and a resource's, and then what is asked for decides. */
    private Source resolve(ResourceRequest request) throws XPathException {
        Source own = Schemas.ownStylesheet(request.uri);
        if (own != null) {
            return own;
        }
        boolean isData = ResourceRequest.XML_NATURE.equals(request.nature);
        String name = ResourceAccess.nameOf(request.uri);
        if (forest != null && (resources.find(request.uri) == null || (isData && !"".equals(request.relativeUri)))) {
            boolean inDatabase = name != null || String.valueOf(request.uri).startsWith("sapwood://");
            StoredTree document = inDatabase && isData ? forest().find(name == null ? request.uri : name) : null;
            if (document != null) {
                return document.getRootNode();
            }
        }
        return resources.open(request.uri, "FODC0002");
    }

    /**
     * Saxon has one switch for Java's system properties and for {@code xsl:result-document}. The second is harmless, as
     * {@code fn:transform} gives all results to its caller.
     */
    @Override
    public boolean getBooleanProperty(Feature<Boolean> feature) {
        return super.getBooleanProperty(feature)
                || (feature.equals(Feature.ALLOW_EXTERNAL_FUNCTIONS)
                        && CALLERS.getCallerClass() == XSLResultDocument.class);
    }

    @Override
    public Receiver makeEmitter(String method, Properties properties) throws XPathException {
        throw new XPathException("There is no output method " + method + ".", "SEPM0016");
    }

    @Override
    public BuiltInFunctionSet getXSLTFunctionSet(int version) {
        return ConfinedFunctions.IN_XSLT;
    }

    @Override
    public synchronized UseWhen30FunctionSet getUseWhenFunctionLibrary(int version) {
        return ConfinedFunctions.IN_USE_WHEN;
    }

    /** How often a collation other than that of code points has been asked for. A compiled grouping does not tell its own. */
    public long otherCollationsResolved() {
        return otherCollationsResolved;
    }

    @Override
    public StringCollator getCollation(String name) throws XPathException {
        StringCollator collation = super.getCollation(name);
        otherCollationsResolved += collation instanceof CodepointCollator ? 0 : 1;
        return collation;
    }

    /** Whether queries have left so many names behind that a fresh configuration should take over. */
    public boolean isWornOut() {
        return getNamePool().getUnprefixedQName(FIRST_FINGERPRINT + MAX_NAMES) != null;
    }

    /** The functions that a query may call, other than its own. */
    public FunctionLibraryList functions() {
        FunctionLibraryList functions = new FunctionLibraryList();
        functions.addFunctionLibrary(ConfinedFunctions.INSTANCE);
        functions.addFunctionLibrary(getBuiltInExtensionLibraryList(31));
        functions.addFunctionLibrary(new ConstructorFunctionLibrary(this));

        return functions;
    }

    @Override
    public BuiltInFunctionSet getXPathFunctionSet(int version) {
        return ConfinedFunctions.INSTANCE;
    }

    @Override
    protected FunctionLibraryList makeBuiltInExtensionLibraryList(int version) {
        FunctionLibraryList functions = new FunctionLibraryList();
        functions.addFunctionLibrary(SapwoodFunctions.INSTANCE);
        functions.addFunctionLibrary(RestFunctions.INSTANCE);
        functions.addFunctionLibrary(ExsltCommonFunctionSet.getInstance());
        functions.addFunctionLibrary(MathFunctionSet.getInstance());
        functions.addFunctionLibrary(MapFunctionSet.getInstance(31));
        functions.addFunctionLibrary(ArrayFunctionSet.getInstance(31));
        return functions;
    }

    /** Saxon's own flags, after a semicolon or as an exclamation mark, choose an engine that cannot be stopped. */
    @Override
    public RegularExpression compileRegularExpression(
            UnicodeString regex, String flags, String hostLanguage, List<String> warnings) throws XPathException {
        if (flags.contains(";") || flags.contains("!")) {
            throw new XPathException("The flags of a regular expression are s, m, i, x and q.", "FORX0001");
        }
        return super.compileRegularExpression(regex, flags, hostLanguage, warnings);
    }
}
