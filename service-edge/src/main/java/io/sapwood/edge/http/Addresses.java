package io.sapwood.edge.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.sapwood.model.catalog.Names;
import io.sapwood.model.error.ErrorCode;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;

/**
 * The paths of operations, and the names in them.
 *
 * <p>Names are read from the raw path. Vert.x would resolve dot segments and double slashes first, and a request
 * for one name would then silently reach another.
 */
public final class Addresses {
    private static final int COLLECTION_SEGMENT = 3;
    private static final int NAME_SEGMENT = 5;

    private Addresses() {}

    /** A regular expression for the paths of an operation. */
    public static String pattern(Operation operation) {
        return operation.path().replace("{collection}", "[^/]+").replace("{name}", ".+") + "/?";
    }

    /** The path at which another service would take this call. */
    public static String of(Operation operation, Call call) {
        String path = operation.path().replace("{collection}", encode(call.collection()));
        return operation.hasName() ? path.replace("{name}", encode(call.name())) : path;
    }

    /** The call's parameters as the end of an address, or nothing. */
    public static String query(Call call) {
        return call.parameters().entrySet().stream()
                .map(parameter -> encode(parameter.getKey()) + "=" + encode(parameter.getValue()))
                .reduce((before, next) -> before + "&" + next)
                .map("?"::concat)
                .orElse("");
    }

    static String collection(String path) {
        return Names.checkCollection(segment(path, COLLECTION_SEGMENT));
    }

    static String name(String path) {
        return Names.checkPath(segment(path, NAME_SEGMENT));
    }

    private static String segment(String path, int index) {
        String[] segments = path.split("/", NAME_SEGMENT + 1);
        return index < segments.length ? decode(segments[index]) : "";
    }

    private static String encode(String name) {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("%2F", "/");
    }

    static String decode(String raw) {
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
