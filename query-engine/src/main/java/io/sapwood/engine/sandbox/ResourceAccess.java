package io.sapwood.engine.sandbox;

import com.google.protobuf.ByteString;
import io.sapwood.engine.tree.DocumentUris;
import io.sapwood.model.catalog.Library;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** The resources that the present query of a sandbox may read. Their URIs are formed as {@linkplain DocumentUris those of documents}. */
public final class ResourceAccess {

    private volatile Library library = Library.NONE;

    /** The name that an absolute URI means, or null if it leads out of the collection. */
    public static @Nullable String nameOf(@Nullable String uri) {
        return uri != null && DocumentUris.isOwn(uri) ? DocumentUris.nameOf(uri.split("\\?", 2)[0]) : null;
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
