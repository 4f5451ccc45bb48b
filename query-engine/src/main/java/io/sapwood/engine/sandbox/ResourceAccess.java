package io.sapwood.engine.sandbox;

import com.google.protobuf.ByteString;
import io.sapwood.model.catalog.Library;
import java.net.URI;
import java.net.URISyntaxException;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** The resources that the present query of a sandbox may read. Each has the URI {@code sapwood:/} and then its name. */
public final class ResourceAccess {
    private static final String SCHEME = "sapwood";

    private volatile Library library = Library.NONE;

    public static String uriOf(String name) {
        try {
            return new URI(SCHEME, null, "/" + name, null).toASCIIString();
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(e);
        }
    }

    /** The name that an absolute URI means, or null if it leads out of the collection. */
    public static @Nullable String nameOf(@Nullable String uri) {
        try {
            URI parsed = new URI(String.valueOf(uri).replace(" ", "%20"));
            return SCHEME.equals(parsed.getScheme()) && parsed.getRawAuthority() == null && parsed.getPath() != null
                    ? parsed.normalize().getPath().substring(1)
                    : null;
        } catch (URISyntaxException e) {
            return null;
        }
    }

    public Library library() {
        return library;
    }

    public void use(Library next) {
        library = next;
    }

    public @Nullable ByteString find(@Nullable String uri) {
        String name = nameOf(uri);
        return name == null ? null : library.resources().get(name);
    }

    /** The resource at an absolute URI, or else an error of this code. */
    public StreamSource open(@Nullable String uri, String code) throws XPathException {
        ByteString content = find(uri);
        if (content == null) {
            String name = nameOf(uri);
            throw new XPathException(
                    name == null
                            ? "A query cannot read \"" + uri + "\", or anything else outside its collection."
                            : "The collection has no resource \"" + name + "\".",
                    code);
        }
        return new StreamSource(content.newInput(), uri);
    }
}
