package io.sapwood.engine.plan;

import io.sapwood.engine.pattern.Axis;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The axes of XPath, but for that of namespaces. */
public enum Direction {
    CHILD(Axis.CHILD),
    DESCENDANT(Axis.DESCENDANT),
    DESCENDANT_OR_SELF(Axis.DESCENDANT_OR_SELF),
    SELF(Axis.SELF),
    ATTRIBUTE(Axis.ATTRIBUTE),
    PARENT(null),
    ANCESTOR(null),
    ANCESTOR_OR_SELF(null),
    FOLLOWING_SIBLING(null),
    PRECEDING_SIBLING(null),
    FOLLOWING(null),
    PRECEDING(null);

    private final @Nullable Axis downward;

    Direction(@Nullable Axis downward) {
        this.downward = downward;
    }

    /** The axis as that of a path pattern, or null if it leaves the subtree. */
    public @Nullable Axis downward() {
        return downward;
    }

    public boolean isUpward() {
        return this == PARENT || this == ANCESTOR || this == ANCESTOR_OR_SELF;
    }

    public boolean isSideways() {
        return downward == null && !isUpward();
    }

    /** Whether it goes up or down by any number of levels. */
    public boolean isDeep() {
        return this == DESCENDANT || this == DESCENDANT_OR_SELF || this == ANCESTOR || this == ANCESTOR_OR_SELF;
    }

    public boolean includesSelf() {
        return this == SELF || this == DESCENDANT_OR_SELF || this == ANCESTOR_OR_SELF;
    }

    public boolean isReverse() {
        return isUpward() || this == PRECEDING_SIBLING || this == PRECEDING;
    }

    /** The axis as XPath writes it. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
