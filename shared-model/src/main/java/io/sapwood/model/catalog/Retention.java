package io.sapwood.model.catalog;

import io.sapwood.model.error.ErrorCode;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How long a collection keeps past versions.
 *
 * @param text as the setting was given, or empty for none
 */
public record Retention(String text, Duration duration) {
    public static final Retention NONE = new Retention("", Duration.ZERO);

    private static final Pattern FORM = Pattern.compile("(\\d{1,6})([smhdw])");

    static Retention parse(String text) {
        if (text.equals("none") || text.equals("0") || text.isEmpty()) {
            return NONE;
        }
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw ErrorCode.BAD_SETTING.error(
                    "\"history\" must be \"none\", or a whole number of up to six digits with one of"
                            + " the units s, m, h, d and w, such as \"30d\". It is \"" + text + "\".");
        }
        Duration unit = switch (parts.group(2)) {
            case "s" -> Duration.ofSeconds(1);
            case "m" -> Duration.ofMinutes(1);
            case "h" -> Duration.ofHours(1);
            case "d" -> Duration.ofDays(1);
            default -> Duration.ofDays(7);
        };
        long count = Long.parseLong(parts.group(1));
        return count == 0 ? NONE : new Retention(text, unit.multipliedBy(count));
    }

    public boolean isOn() {
        return !duration.isZero();
    }

    /** Whether a version that was superseded at one time is still kept at another. */
    public boolean keeps(long supersededMs, long nowMs) {
        return isOn() && supersededMs > nowMs - duration.toMillis();
    }
}
