package io.sapwood.engine.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLDecoder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The names of documents and resources as URIs. The absolute URI is {@code sapwood:/} and its name, percent-encoded. A name in
 * which no character means anything to a URI is also its own relative URI.
 */
public final class DocumentUris {
    private static final String SCHEME = "sapwood:";
    private static final String ROOT = SCHEME + "/";
    private static final String UNRESERVED = "-._~!$&'()*+,;=@/";
    private static final Pattern HAS_SCHEME = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*+:");
    private static final Pattern OWN = Pattern.compile(ROOT + "(?!/|\\.\\./)");
    private static final Pattern STRAY_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");

    /** A URI would be taken apart at these. */
    private static final Pattern DELIMITER = Pattern.compile("[%#?:\\[\\]]");

    private DocumentUris() {}

    public static String absolute(String name) {
        return ROOT + escape(name, UNRESERVED);
    }

    /** The name itself, unless it has blanks that an {@code xs:anyURI} would collapse. */
    static String listed(String name) {
        return name.startsWith(" ") || name.endsWith(" ") || name.contains("  ") ? absolute(name) : name;
    }

    public static boolean hasScheme(String uri) {
        return HAS_SCHEME.matcher(uri).lookingAt();
    }

    /** As RFC 3986 has it, but characters that a URI cannot hold are escaped rather than refused. */
    public static String resolve(String absoluteBase, String reference) {
        if (hasScheme(reference)) {
            return reference;
        }
        String escaped = escape(STRAY_PERCENT.matcher(reference).replaceAll("%25"), UNRESERVED + "%#?:");
        try {
            // The JDK would drop the base's last segment.
            return escaped.isEmpty()
                    ? absoluteBase
                    : URI.create(absoluteBase).resolve(escaped).toString();
        } catch (IllegalArgumentException e) {
            return reference;
        }
    }

    /** As {@link #resolve}, but null if even so that is no URI. */
    public static @Nullable String resolveOrNull(@Nullable String absoluteBase, String reference) {
        try {
            return new URI(resolve(Objects.requireNonNullElse(absoluteBase, ""), reference.replace(" ", "%20")))
                    .toString();
        } catch (URISyntaxException e) {
            return null;
        }
    }

    /** Whether a URI is absolute, and stays in the query's own collection. */
    public static boolean isOwn(String uri) {
        return OWN.matcher(uri).lookingAt();
    }

    /** The name that an absolute URI stands for if that can serve as a URI, and otherwise the URI. */
    public static String shortest(String uri) {
        if (!uri.startsWith(ROOT) || uri.startsWith(ROOT + "/") || uri.contains("#") || uri.contains("?")) {
            return uri;
        }
        String name = nameOf(uri);
        return name.isEmpty() || DELIMITER.matcher(name).find() ? uri : listed(name);
    }

    /** The name that a URI means. Only an absolute one is unescaped, as a relative one may be a name. */
    public static String nameOf(String uri) {
        return uri.startsWith(SCHEME) ? normalised(unescape(uri.substring(SCHEME.length()))) : normalised(uri);
    }

    /** All that a name or a URI may mean, the likeliest first. */
    static List<String> readings(String uri) {
        String path = uri.startsWith(SCHEME) ? uri.substring(SCHEME.length()) : uri;
        return List.of(nameOf(uri), normalised(path), normalised(unescape(path)));
    }

    /** Steps up from the collection's root stay at the root. */
    private static String normalised(String path) {
        if (!path.startsWith("/") && !path.contains("./")) {
            return path;
        }
        Deque<String> segments = new ArrayDeque<>();
        for (String segment : path.substring(path.startsWith("/") ? 1 : 0).split("/", -1)) {
            if (segment.equals("..")) {
                segments.pollLast();
            } else if (!segment.equals(".")) {
                segments.add(segment);
            }
        }
        return String.join("/", segments);
    }

    private static String escape(String text, String kept) {
        StringBuilder uri = new StringBuilder();
        for (byte next : text.getBytes(UTF_8)) {
            if (next > 0 && (Character.isLetterOrDigit(next) || kept.indexOf(next) >= 0)) {
                uri.append((char) next);
            } else {
                uri.append('%').append(HexFormat.of().withUpperCase().toHexDigits(next));
            }
        }
        return uri.toString();
    }

    /** Drops the fragment too. */
    private static String unescape(String uri) {
        String path = uri.split("#", 2)[0].replace("+", "%2B");
        return URLDecoder.decode(STRAY_PERCENT.matcher(path).replaceAll("%25"), UTF_8);
    }
}
