package io.sapwood.model.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.catalog.Names;
import io.sapwood.model.error.ErrorCode;
import io.vertx.ext.web.RoutingContext;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;

/**
 * The routes' patterns, and the names in a request's path.
 *
 * <p>Names are read from the raw path. Vert.x would resolve dot segments and double slashes first, and a request
 * for one name would then silently reach another.
 */
public final class Addresses {
    public static final String COLLECTIONS = "/v1/collections";

    /** A regular expression for {@code /v1/collections/{collection}}, as are the patterns below for theirs. */
    public static final String COLLECTION = COLLECTIONS + "/[^/]+";

    public static final String DOCUMENT = COLLECTION + "/documents/.+";
    public static final String RESOURCE = COLLECTION + "/resources/.+";

    private static final int COLLECTION_SEGMENT = 3;
    private static final int NAME_SEGMENT = 5;

    private Addresses() {}

    public static String collection(RoutingContext context) {
        return Names.checkCollection(segment(context, COLLECTION_SEGMENT));
    }

    /** The name of the document or resource: the rest of the path. */
    public static String name(RoutingContext context) {
        return Names.checkPath(segment(context, NAME_SEGMENT));
    }

    private static String segment(RoutingContext context, int index) {
        String[] segments = context.request().path().split("/", NAME_SEGMENT + 1);
        return index < segments.length ? decode(segments[index]) : "";
    }

    private static String decode(String raw) {
        try {
            // Netty gives the request line a byte to a character, so unescaped UTF-8 survives this too.
            byte[] bytes =
                    URLDecoder.decode(raw.replace("+", "%2B"), ISO_8859_1).getBytes(ISO_8859_1);
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (IllegalArgumentException | CharacterCodingException e) {
            throw ErrorCode.BAD_NAME.error("\"" + raw + "\" is not percent-encoded UTF-8.");
        }
    }
}
