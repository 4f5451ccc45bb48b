package io.sapwood.engine.sandbox;

import io.sapwood.engine.guard.Allocations;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import javax.xml.XMLConstants;
import net.sf.saxon.Configuration;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.functions.FunctionLibraryList;
import net.sf.saxon.functions.MathFunctionSet;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.functions.registry.ConstructorFunctionLibrary;
import net.sf.saxon.lib.CollationURIResolver;
import net.sf.saxon.lib.Feature;
import net.sf.saxon.lib.StandardLogger;
import net.sf.saxon.lib.StringCollator;
import net.sf.saxon.ma.arrays.ArrayFunctionSet;
import net.sf.saxon.ma.map.MapFunctionSet;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.regex.RegularExpression;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * A configuration of Saxon that reaches no file, address, class or environment variable. One query uses it at a time, so
 * a query that fills its pool of names harms no other.
 */
public final class Sandbox extends Configuration {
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
            SapwoodFunctions.NAMESPACE);

    /** The JDK's parser builds an attribute's value itself, uncounted. */
    private static final String ENTITY_CHARS = "jdk.xml.totalEntitySizeLimit";

    private static final int MAX_NAMES = 20_000;

    /** Fingerprints are given out in order from here. */
    private static final int FIRST_FINGERPRINT = 1024;

    private long otherCollationsResolved;

    public Sandbox() {
        setConfigurationProperty(Feature.ALLOWED_PROTOCOLS, "");
        setBooleanProperty(Feature.ALLOW_EXTERNAL_FUNCTIONS, false);
        // A resolver that returned null would leave the decision to Saxon's own.
        setResourceResolver(request -> {
            throw outside(request.uri, "FODC0002");
        });
        setUnparsedTextURIResolver((uri, encoding, configuration) -> {
            throw outside(uri, "FOUT1170");
        });
        setCollectionFinder((context, uri) -> {
            throw outside(uri, "FODC0002");
        });
        setModuleURIResolver((uri, base, locations) -> {
            throw outside(uri, "XQST0059");
        });
        CollationURIResolver standard = getCollationURIResolver();
        setCollationURIResolver((uri, configuration) ->
                uri.startsWith("http://www.w3.org/") ? standard.resolve(uri, configuration) : null);
        setParseOptions(getParseOptions()
                .withModel(new BoundedTrees())
                .withParserFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false)
                .withParserProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "")
                .withParserProperty(ENTITY_CHARS, Long.toString(Allocations.PORTION_BYTES / 4)));
        setErrorReporterFactory(configuration -> error -> {});
        setLogger(new StandardLogger(Writer.nullWriter()));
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

    private static XPathException outside(@Nullable Object uri, String code) {
        return new XPathException(
                "A query cannot read \"" + uri + "\", or anything else outside its collection.", code);
    }
}
