package io.sapwood.engine.plan;

/** What a {@link Plan.Call} is known to compute. Those that compare strings do so by code points. */
public enum Builtin {
    /** Nothing is known. */
    OTHER,

    /** {@code sapwood:contains}. */
    HOLDS_WORDS,

    // Checks, which give their argument.
    AT_MOST_ONE,
    EXACTLY_ONE,
    AT_LEAST_ONE,
    ALL_NODES,
    ALL_ELEMENTS,
    ALL_STRINGS,
    ALL_NUMBERS,
    /** Nodes are put in document order, and atomic values are left as they are. */
    PATH_RESULT,

    // Conversions of each item.
    TO_STRING,
    TO_UNTYPED,
    TO_DOUBLE,
    UNTYPED_TO_STRING,
    UNTYPED_TO_DOUBLE,

    // Functions of a whole sequence.
    SUM,
    AVG,
    MIN,
    MAX,
    DISTINCT_VALUES,
    STRING_JOIN,

    // Functions of one node.
    NAME,
    LOCAL_NAME,

    // Functions of single values, which take no value as the empty string.
    STRING,
    CONCAT,
    CONTAINS,
    STARTS_WITH,
    ENDS_WITH,
    SUBSTRING_BEFORE,
    SUBSTRING_AFTER,
    STRING_LENGTH,
    LOWER_CASE,
    UPPER_CASE,
    NORMALIZE_SPACE,
    MATCHES,
    NUMBER,

    // Functions of single numbers.
    PLUS,
    MINUS,
    TIMES,
    DIV,
    IDIV,
    MOD,
    FLOOR,
    CEILING,
    ABS;

    public boolean isCheck() {
        return isBetween(AT_MOST_ONE, PATH_RESULT);
    }

    public boolean isConversion() {
        return isBetween(TO_STRING, UNTYPED_TO_DOUBLE);
    }

    public boolean isToDouble() {
        return this == TO_DOUBLE || this == UNTYPED_TO_DOUBLE;
    }

    public boolean isAggregate() {
        return isBetween(SUM, STRING_JOIN);
    }

    public boolean isOfName() {
        return isBetween(NAME, LOCAL_NAME);
    }

    public boolean isOfStrings() {
        return isBetween(STRING, NUMBER);
    }

    public boolean isArithmetic() {
        return isBetween(PLUS, ABS);
    }

    private boolean isBetween(Builtin first, Builtin last) {
        return compareTo(first) >= 0 && compareTo(last) <= 0;
    }
}
