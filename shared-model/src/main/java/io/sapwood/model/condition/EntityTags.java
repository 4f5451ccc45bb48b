package io.sapwood.model.condition;

import io.sapwood.model.error.ErrorCode;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The value of If-Match or If-None-Match. An entity tag is a document's version in quotes, and a bare version is taken too.
 * Any other well-formed tag matches nothing.
 *
 * @param any whether it has a star
 */
public record EntityTags(boolean any, List<Long> versions) {
    private static final int MAX_TAGS = 1_000;
    private static final Pattern VERSION = Pattern.compile("(W/(?=\"))?(\"?)(\\d{1,18})\\2");
    private static final Pattern OTHER_TAG = Pattern.compile("(W/)?\"[^\"]*\"");

    /** Its comparison is strong, so a weak tag matches nothing. */
    public static EntityTags ofIfMatch(String value) {
        return parse("If-Match", value, false);
    }

    public static EntityTags ofIfNoneMatch(String value) {
        return parse("If-None-Match", value, true);
    }

    private static EntityTags parse(String header, String value, boolean weakToo) {
        boolean any = false;
        List<Long> versions = new ArrayList<>();
        for (String item : value.split(",", MAX_TAGS)) {
            String tag = item.strip();
            Matcher version = VERSION.matcher(tag);
            if (version.matches() && (weakToo || version.group(1) == null)) {
                versions.add(Long.parseLong(version.group(3)));
            } else if (tag.equals("*")) {
                any = true;
            } else if (!OTHER_TAG.matcher(tag).matches()) {
                throw ErrorCode.BAD_REQUEST.error(
                        header + " takes versions as the ETag gives them, such as \"3\", or *; not " + value + ".");
            }
        }
        return new EntityTags(any, versions);
    }

    /** For something that exists. Only documents have a version. */
    public boolean match(OptionalLong version) {
        return any || (version.isPresent() && versions.contains(version.getAsLong()));
    }
}
