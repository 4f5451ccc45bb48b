package io.sapwood.engine.rest;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A media type, in which either part may be a star, with the weight that a client gives it. */
record MediaRange(String type, String subtype, double weight) {
    private static final Pattern WEIGHT = Pattern.compile(";\\s*q\\s*=\\s*([01](\\.\\d{0,3})?)");

    static MediaRange of(String text) {
        String[] parts = text.replaceFirst("(?s);.*", "")
                .strip()
                .toLowerCase(Locale.ROOT)
                .split("/", 2);
        Matcher weight = WEIGHT.matcher(text);
        return new MediaRange(
                parts[0], parts.length > 1 ? parts[1] : "*", weight.find() ? Double.parseDouble(weight.group(1)) : 1);
    }

    static List<MediaRange> listOf(String text) {
        return Stream.of(text.split(","))
                .filter(range -> !range.isBlank())
                .map(MediaRange::of)
                .toList();
    }

    boolean overlaps(MediaRange other) {
        return (type.equals("*") || other.type.equals("*") || type.equals(other.type))
                && (subtype.equals("*") || other.subtype.equals("*") || subtype.equals(other.subtype));
    }

    /** From 2, for a type without stars, down to 0. */
    int precision() {
        return (type.equals("*") ? 0 : 1) + (subtype.equals("*") ? 0 : 1);
    }

    /** What the most precise of a client's ranges that fits this one weighs, or 0. */
    double weightAmong(List<MediaRange> accepted) {
        return accepted.stream()
                .filter(this::overlaps)
                .max(Comparator.comparingInt(MediaRange::precision).thenComparingDouble(MediaRange::weight))
                .map(MediaRange::weight)
                .orElse(0.0);
    }

    boolean is(String syntax) {
        return subtype.equals(syntax) || subtype.endsWith("+" + syntax);
    }

    @Override
    public String toString() {
        return type + "/" + subtype;
    }
}
