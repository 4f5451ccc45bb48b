package io.sapwood.edge.access;

import io.sapwood.model.error.ErrorCode;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** The rights of one caller. Immutable. */
public final class Rights {
    public static final Rights NONE = of(List.of());
    static final Rights ALL = of(List.of("write:*", "sql:*"));

    private static final Pattern GRANT = Pattern.compile("(read|write|sql):([^\\s:*]+\\*?|\\*)");

    private record Grant(Right right, String collections) {
        boolean covers(String collection) {
            return collections.endsWith("*")
                    ? collection.startsWith(collections.substring(0, collections.length() - 1))
                    : collection.equals(collections);
        }
    }

    private final List<Grant> grants;

    private Rights(List<Grant> grants) {
        this.grants = grants;
    }

    /** Whether the text is a grant: {@code read:NAME}, {@code write:NAME} or {@code sql:NAME}, where the name may end in a star. */
    static boolean isGrant(String text) {
        return GRANT.matcher(text).matches();
    }

    /** Every text must be a {@linkplain #isGrant grant}. */
    public static Rights of(List<String> grants) {
        return new Rights(grants.stream()
                .map(grant -> grant.split(":"))
                .map(parts -> new Grant(Right.valueOf(parts[0].toUpperCase(Locale.ROOT)), parts[1]))
                .toList());
    }

    /** The inverse of {@link #of}. */
    public List<String> grants() {
        return grants.stream()
                .map(grant -> grant.right() + ":" + grant.collections())
                .toList();
    }

    public boolean allow(Right right, String collection) {
        for (Grant grant : grants) {
            if (grant.right().includes(right) && grant.covers(collection)) {
                return true;
            }
        }
        return false;
    }

    /** The refusal is the same whether or not the collection exists. */
    public void require(Right right, String collection) {
        if (!allow(right, collection)) {
            throw ErrorCode.FORBIDDEN.error("The token lacks the right \"" + right + ":" + collection + "\".");
        }
    }
}
