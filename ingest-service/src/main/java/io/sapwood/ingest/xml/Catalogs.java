package io.sapwood.ingest.xml;

import com.google.protobuf.ByteString;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.jspecify.annotations.Nullable;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;
import org.xml.sax.helpers.DefaultHandler;
import org.xmlresolver.CatalogManager;
import org.xmlresolver.ResolverConfiguration;
import org.xmlresolver.ResolverFeature;
import org.xmlresolver.XMLResolverConfiguration;
import org.xmlresolver.catalog.entry.EntryCatalog;

/**
 * The OASIS catalogs among one collection's resources. They only ever turn identifiers into names of resources: neither a
 * catalog that one names nor a result is opened as a URI. Safe for any thread.
 */
final class Catalogs {
    private static final Pattern NAME = Pattern.compile("(?i)catalog[^/]*\\.xml$");
    private static final String SCHEME = "sapwood";

    /** Ends a lookup among catalogs that name each other. */
    private static final int MAX_VISITS = 1_000;

    private final Map<String, ByteString> resources;
    private final List<URI> roots;
    private final Map<String, ByteString> loaded = new HashMap<>();
    private final @Nullable Manager manager;

    Catalogs(Map<String, ByteString> resources) {
        this.resources = resources;
        roots = rootsAmong(resources);
        manager = roots.isEmpty() ? null : new Manager();
    }

    /** Whether these are the catalogs of that collection, as it is now. */
    @SuppressWarnings("ReferenceEquality") // A collection has one map, which follows its changes.
    synchronized boolean areOf(Map<String, ByteString> others) {
        return resources == others
                && resources.entrySet().containsAll(loaded.entrySet())
                && roots.equals(rootsAmong(resources));
    }

    /** The name that the catalogs give for the identifiers. There may be no such resource. */
    synchronized @Nullable String find(@Nullable String publicId, String systemId) {
        if (manager == null) {
            return null;
        }
        manager.visits = 0;
        try {
            return nameOf(manager.lookupPublic(systemId, publicId));
        } catch (IllegalArgumentException notAUri) {
            return null;
        }
    }

    private static List<URI> rootsAmong(Map<String, ByteString> resources) {
        return resources.keySet().stream()
                .filter(NAME.asPredicate())
                .sorted(Comparator.comparing(String::length).thenComparing(Comparator.naturalOrder()))
                .map(Catalogs::uriOf)
                .toList();
    }

    private static URI uriOf(String name) {
        try {
            return new URI(SCHEME, null, "/" + name, null);
        } catch (URISyntaxException e) {
            throw new IllegalStateException("Any name can be quoted", e);
        }
    }

    /** Steps up from the collection's root stay at the root. */
    private static @Nullable String nameOf(@Nullable URI uri) {
        return uri != null && SCHEME.equals(uri.getScheme()) && uri.getPath() != null
                ? ResourceResolver.resolve("", uri.getPath())
                : null;
    }

    private static ResolverConfiguration configuration() {
        ResolverConfiguration configuration = new XMLResolverConfiguration(List.of(), List.of());
        configuration.setFeature(ResolverFeature.XMLREADER_SUPPLIER, Catalogs::confinedReader);
        return configuration;
    }

    private static XMLReader confinedReader() {
        try {
            SAXParserFactory factory = SAXParserFactory.newDefaultNSInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
            factory.setFeature("http://xml.org/sax/features/external-general-entities", false);
            factory.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
            XMLReader reader = factory.newSAXParser().getXMLReader();
            reader.setProperty("jdk.xml.totalEntitySizeLimit", Integer.toString(1 << 20));

            reader.setErrorHandler(new DefaultHandler());
            return reader;
        } catch (ParserConfigurationException | SAXException e) {
            throw new IllegalStateException("The JDK's parser has these features", e);
        }
    }

    private final class Manager extends CatalogManager {
        private int visits;

        Manager() {
            super(configuration());

            catalogLoader.setArchivedCatalogs(false);
        }

        @Override
        public List<URI> catalogs() {
            return new ArrayList<>(roots);
        }

        /** One that is absent or broken counts as empty, as the standard says. */
        @Override
        public EntryCatalog loadCatalog(URI catalog) {
            String name = ++visits > MAX_VISITS ? null : nameOf(catalog);
            ByteString content = name == null ? null : loaded.computeIfAbsent(name, resources::get);
            return name == null || content == null
                    ? new EntryCatalog(resolverConfiguration, catalog, null, false)
                    : loadCatalog(uriOf(name), new InputSource(content.newInput()));
        }
    }
}
