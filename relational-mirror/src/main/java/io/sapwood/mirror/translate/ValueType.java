package io.sapwood.mirror.translate;

/** The types of the values that SQL computes with. A decimal is only ever a constant. */
public enum ValueType {
    UNTYPED,
    STRING,
    INTEGER,
    DECIMAL,
    DOUBLE,
    BOOLEAN;

    boolean isNumber() {
        return this == INTEGER || this == DECIMAL || this == DOUBLE;
    }

    boolean isText() {
        return this == UNTYPED || this == STRING;
    }
}
