package io.sapwood.engine.validate;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.sapwood.engine.sandbox.ResourceAccess;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.io.InputStream;
import java.util.Locale;
import java.util.Objects;
import javax.xml.transform.Source;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.Configuration;
import net.sf.saxon.s9api.SaxonApiException;
import org.jspecify.annotations.Nullable;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;

/** Compiles the schemas of one sandbox, and keeps the latest. Safe for the threads of its query. */
public final class Schemas {
    private static final int MAX_KEPT = 16;

    private record Key(long library, String uri) {}

    private final Configuration sandbox;
    private final ResourceAccess resources;

    private final Cache<Key, Schema> kept = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(MAX_KEPT)
            .softValues()
            .build();

    public Schemas(Configuration sandbox, ResourceAccess resources) {
        this.sandbox = sandbox;
        this.resources = resources;
    }

    /** The stylesheet at a URI if it is one of those that compile Schematron, and else null. */
    public static @Nullable Source ownStylesheet(@Nullable String uri) {
        if (uri == null || !uri.matches(Schematron.OWN + "xslt(/[\\w-][\\w.-]*)+\\.xsl")) {
            return null;
        }
        InputStream content = Schemas.class.getResourceAsStream("/" + uri.substring(Schematron.OWN.length()));
        return content == null ? null : new StreamSource(content, uri);
    }

    /** The resource at an absolute URI, in the language that its ending names. */
    public Schema get(String uri) {
        Key key = new Key(resources.library().version(), uri);
        Schema schema = kept.getIfPresent(key);
        if (schema == null) {
            schema = compile(uri);
            kept.put(key, schema);
        }
        return schema;
    }

    private Schema compile(String uri) {
        SchemaFiles files = new SchemaFiles(resources::find);
        try {
            return switch (uri.substring(uri.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT)) {
                case "xsd" -> new XmlSchema(uri, files);
                case "rng" -> new RelaxNg(uri, false, files);
                case "rnc" -> new RelaxNg(uri, true, files);
                case "sch" -> new Schematron(uri, files, sandbox);
                default -> throw unusable(uri, "", "The name of a schema ends in .xsd, .rng, .rnc or .sch.");
            };
        } catch (SAXParseException e) {
            throw unusable(
                    Objects.requireNonNullElse(e.getSystemId(), uri), ", line " + e.getLineNumber(), e.getMessage());
        } catch (SAXException | SaxonApiException e) {
            throw unusable(uri, "", e.getMessage());
        }
    }

    private static SapwoodException unusable(String uri, String place, @Nullable String cause) {
        String name = Objects.requireNonNullElse(ResourceAccess.nameOf(uri), uri);
        return ErrorCode.BAD_SCHEMA.error("In the resource \"" + name + "\"" + place + ": " + cause);
    }
}
