package io.sapwood.ingest.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntConsumer;
import javax.xml.stream.XMLResolver;
import javax.xml.stream.XMLStreamException;
import javax.xml.transform.stream.StreamSource;
import org.jspecify.annotations.Nullable;

/**
 * Gives one parse its external DTDs and entities, from a collection's resources and nowhere else.
 *
 * <p>Woodstox opens a system identifier itself if its resolver returns null, so these resolvers never do. It wants a
 * URL for every source, and gets a made-up one that only carries the source's name.
 */
final class ResourceResolver {
    private static final String URL_PREFIX = "file:/";
    private static final int MAX_WARNINGS = 5;
    private static final int MAX_ECHOED_CHARS = 200;

    /** What a system identifier in the source named {@code base} led to: no content if there is no such resource. */
    record Lookup(
            String base,
            @Nullable String publicId,
            String systemId,
            String name,
            @Nullable ByteString content) {}

    private final Map<String, ByteString> byName;
    private final DtdCache cache;
    private final Meter meter;
    private final Set<Lookup> dtdLookups = new LinkedHashSet<>();
    private @Nullable Catalogs catalogs;

    ResourceResolver(Map<String, ByteString> byName, DtdCache cache, Meter meter) {
        this.cache = cache;
        this.byName = byName;
        this.meter = meter;
    }

    static String urlOf(String name) {
        return URL_PREFIX + URLEncoder.encode(name, UTF_8);
    }

    static String nameOf(String url) {
        return url.startsWith(URL_PREFIX) ? unescape(url.substring(URL_PREFIX.length())) : url;
    }

    /**
     * Tries the catalogs, then the path relative to the base, then its last segment; the paths as written, then with escapes
     * decoded.
     */
    Lookup find(String base, @Nullable String publicId, String systemId) {
        if (catalogs == null) {
            catalogs = cache.catalogs(byName);
        }
        String listed = Objects.requireNonNullElse(catalogs.find(publicId, systemId), "");
        String path = systemId.replace('\\', '/');
        String decoded = unescape(path.replace("+", "%2B"));
        for (String name : List.of(listed, resolve(base, path), resolve(base, decoded), last(path), last(decoded))) {
            ByteString content = byName.get(name);
            if (content != null) {
                return new Lookup(base, publicId, systemId, name, content);
            }
        }
        return new Lookup(base, publicId, systemId, listed.isEmpty() ? last(path) : listed, null);
    }

    /** Resolves the external subset and parameter entities. One that is absent reads as empty. */
    XMLResolver forDtd() {
        return (publicId, systemId, baseUrl, entity) -> {
            Lookup lookup = find(nameOf(baseUrl), publicId, systemId);
            dtdLookups.add(lookup);
            return open(lookup, bytes -> {});
        };
    }

    /** Resolves general entities, whose text is part of the document and so cannot be left out. */
    XMLResolver forContent() {
        return (publicId, systemId, baseUrl, entity) -> {
            Lookup lookup = find(nameOf(baseUrl), publicId, systemId);
            if (lookup.content == null) {
                throw missing("The entity \"" + entity + "\" is the file", lookup);
            }
            return open(lookup, meter::expanded);
        };
    }

    /** Every lookup that the DTD has made. */
    List<Lookup> dtdLookups() {
        return List.copyOf(dtdLookups);
    }

    /** Takes another parse's lookups for its own, if all would come out the same here. */
    boolean adopt(List<Lookup> lookups) {
        if (!lookups.stream().allMatch(old -> old.equals(find(old.base, old.publicId, old.systemId)))) {
            return false;
        }
        dtdLookups.addAll(lookups);
        return true;
    }

    /** One for each of the first DTDs and modules that were not there. */
    List<String> warnings() {
        return dtdLookups.stream()
                .filter(lookup -> lookup.content == null)
                .map(lookup -> "The DTD \""
                        + lookup.systemId.substring(0, Math.min(lookup.systemId.length(), MAX_ECHOED_CHARS))
                        + "\" is not among the collection's resources, so its default attributes and IDs do not apply.")
                .distinct()
                .limit(MAX_WARNINGS)
                .toList();
    }

    SapwoodException undeclared(String entity) {
        String fault = "The entity \"" + entity + "\" is not declared.";
        return dtdLookups.stream()
                .filter(lookup -> lookup.content == null)
                .findFirst()
                .map(lookup -> missing(fault + " It may come from the DTD", lookup))
                .orElseGet(() -> ErrorCode.MALFORMED_XML.error(fault
                        + " Declare it in a DTD, write the character itself, or write a plain \"&\" as \"&amp;\"."));
    }

    private static SapwoodException missing(String need, Lookup lookup) {
        return ErrorCode.MISSING_RESOURCE.error(need + " \"" + lookup.systemId
                + "\", which is not among the collection's resources. Put it beside the document for sapwood load,"
                + " or PUT it to /v1/collections/{collection}/resources/" + lookup.name + ".");
    }

    private static StreamSource open(Lookup lookup, IntConsumer onBytes) throws XMLStreamException {
        InputStream content =
                Objects.requireNonNullElse(lookup.content, ByteString.EMPTY).newInput();
        try {
            return new StreamSource(
                    new ResourceReader(lookup.name, new DecodingReader(content, null, onBytes)), urlOf(lookup.name));
        } catch (SapwoodException e) {
            throw Faults.inResource(e, lookup.name);
        } catch (IOException e) {
            throw new XMLStreamException(e);
        }
    }

    /** Steps up from the collection's root stay at the root. */
    static String resolve(String base, String path) {
        String folder = path.startsWith("/") ? "" : base.substring(0, base.lastIndexOf('/') + 1);
        Deque<String> segments = new ArrayDeque<>();
        for (String segment : (folder + path).split("/", -1)) {
            if (segment.equals("..")) {
                segments.pollLast();
            } else if (!segment.isEmpty() && !segment.equals(".")) {
                segments.add(segment);
            }
        }
        return String.join("/", segments);
    }

    private static String last(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    private static String unescape(String text) {
        try {
            return URLDecoder.decode(text, UTF_8);
        } catch (IllegalArgumentException e) {
            return text;
        }
    }

    /** Says of a fault in the bytes that it is the resource's. */
    private static final class ResourceReader extends FilterReader {
        private final String name;

        ResourceReader(String name, Reader characters) {
            super(characters);
            this.name = name;
        }

        @Override
        public int read(char[] target, int offset, int length) throws IOException {
            try {
                return in.read(target, offset, length);
            } catch (SapwoodException e) {
                throw Faults.inResource(e, name);
            }
        }
    }
}
