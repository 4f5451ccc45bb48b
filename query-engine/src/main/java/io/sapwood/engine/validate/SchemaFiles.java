package io.sapwood.engine.validate;

import com.google.protobuf.ByteString;
import io.sapwood.model.error.ErrorCode;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The files that a schema is made of, which are resources or do not exist. */
record SchemaFiles(Function<@Nullable String, @Nullable ByteString> resources) {
    static String absolute(String location, @Nullable String base) {
        try {
            return new URI(base == null ? "" : base)
                    .resolve(new URI(location.replace(" ", "%20")))
                    .toString();
        } catch (URISyntaxException e) {
            throw ErrorCode.BAD_SCHEMA.error("A schema refers to \"" + location + "\", which is not a URI.");
        }
    }

    boolean has(@Nullable String uri) {
        return resources.apply(uri) != null;
    }

    InputStream open(String uri) {
        ByteString content = resources.apply(uri);
        if (content == null) {
            throw ErrorCode.MISSING_RESOURCE.error(
                    "The schema \"" + uri.replaceFirst("^sapwood:/", "") + "\" is not a resource of the collection.");
        }
        return content.newInput();
    }
}
