package io.sapwood.model.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.util.regex.Pattern;

/** What collections, documents and resources may be called. */
public final class Names {
    private static final int MAX_PATH_BYTES = 1_024;
    private static final Pattern COLLECTION = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_.-]{0,127}");

    private Names() {}

    public static String checkCollection(String name) {
        if (!COLLECTION.matcher(name).matches()) {
            throw ErrorCode.BAD_NAME.error("\"" + name + "\" cannot name a collection. Use 1 to 128 letters, digits,"
                    + " '_', '.' and '-', starting with a letter, a digit or '_'.");
        }
        return name;
    }

    /** The name of a document or resource is a relative path that stays inside whatever folder it is resolved in. */
    public static String checkPath(String name) {
        if (name.getBytes(UTF_8).length > MAX_PATH_BYTES) {
            throw badPath(name, "it is longer than " + MAX_PATH_BYTES + " bytes");
        }
        if (name.codePoints()
                .anyMatch(c -> Character.isISOControl(c) || c == '\\' || Character.getType(c) == Character.SURROGATE)) {
            throw badPath(name, "it holds a control character or a backslash");
        }
        for (String segment : name.split("/", -1)) {
            if (segment.isEmpty() || segment.equals(".") || segment.equals("..")) {
                throw badPath(name, "no part between slashes may be empty, \".\" or \"..\"");
            }
        }
        return name;
    }

    private static SapwoodException badPath(String name, String cause) {
        return ErrorCode.BAD_NAME.error("\"" + name + "\" cannot name a document or resource: " + cause + ".");
    }
}
