package io.sapwood.client;

import java.io.IOException;
import java.math.BigDecimal;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;

/** One item of a query's result. Immutable. */
public final class Item extends Answer {
    Item(Json json) {
        super(json);
    }

    /** A kind of node such as {@code element}, an atomic type such as {@code xs:integer}, or {@code map}, {@code array} or {@code function}. */
    public String type() {
        return json.text("type");
    }

    /** XML for a document, an element, a comment or a processing instruction; JSON for a map or an array; otherwise the string value. */
    public String value() {
        return json.text("value");
    }

    /** The name of an attribute or a namespace node. */
    public Optional<String> name() {
        return json.optionalText("name");
    }

    /** The document that holds it, if it is a stored node. */
    public Optional<String> document() {
        return json.optionalText("document");
    }

    /** Its id within that document, which operations take. */
    public OptionalLong node() {
        return json.has("node") ? OptionalLong.of(json.number("node")) : OptionalLong.empty();
    }

    /** The value as a whole number. Throws IllegalStateException if it is none, or is too large. */
    public long asLong() {
        return as("a long", text -> new BigDecimal(text).longValueExact());
    }

    /** The value as an exact number. Throws IllegalStateException if it is none. */
    public BigDecimal asDecimal() {
        return as("a decimal", BigDecimal::new);
    }

    /** The value as a double, which may be infinite or NaN. Throws IllegalStateException if it is no number. */
    public double asDouble() {
        return as("a double", text -> switch (text) {
            case "INF" -> Double.POSITIVE_INFINITY;
            case "-INF" -> Double.NEGATIVE_INFINITY;
            case "NaN" -> Double.NaN;
            case "-0" -> -0.0;
            default -> new BigDecimal(text).doubleValue();
        });
    }

    /** The value as a boolean. Throws IllegalStateException unless it is true, false, 1 or 0. */
    public boolean asBoolean() {
        return as("a boolean", text -> switch (text) {
            case "true", "1" -> true;
            case "false", "0" -> false;
            default -> throw new IllegalArgumentException(text);
        });
    }

    /** The value of a map or an array. Throws IllegalStateException if it is not JSON. */
    public Json asJson() {
        try {
            return Json.parse(value());
        } catch (IOException e) {
            throw mismatch("JSON", e);
        }
    }

    private <T> T as(String wanted, Function<String, T> parser) {
        try {
            return parser.apply(value().strip());
        } catch (IllegalArgumentException | ArithmeticException e) {
            throw mismatch(wanted, e);
        }
    }

    private IllegalStateException mismatch(String wanted, Exception cause) {
        String start = value().length() > 60 ? value().substring(0, 60) + "…" : value();
        return new IllegalStateException("The " + type() + " \"" + start + "\" is not " + wanted + ".", cause);
    }
}
