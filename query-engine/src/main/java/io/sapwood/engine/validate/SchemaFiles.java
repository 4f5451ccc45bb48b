package io.sapwood.engine.validate;

import com.google.protobuf.ByteString;
import io.sapwood.engine.tree.DocumentUris;
import io.sapwood.model.error.ErrorCode;
import java.io.InputStream;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The files that a schema is made of, which are resources or do not exist. */
record SchemaFiles(Function<@Nullable String, @Nullable ByteString> resources) {
    static String absolute(String location, @Nullable String base) {
        String uri = DocumentUris.resolveOrNull(base, location);
        if (uri == null) {
            throw ErrorCode.BAD_SCHEMA.error("A schema refers to \"" + location + "\", which is not a URI.");
        }
        return uri;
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
