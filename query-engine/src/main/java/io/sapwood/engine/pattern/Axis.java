package io.sapwood.engine.pattern;

import java.util.Locale;

/** The axes of XPath along which a node's path alone decides whether it is reached. */
public enum Axis {
    CHILD,
    DESCENDANT,
    DESCENDANT_OR_SELF,
    SELF,
    ATTRIBUTE;

    /** The axis as XPath writes it. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
