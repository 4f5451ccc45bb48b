package io.sapwood.engine.translate;

import io.sapwood.engine.plan.Plan;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** What the variables, by their slots in Saxon's stack frame, and the focus stand for at one place in a query. Immutable. */
record Bindings(IntFunction<@Nullable Plan> slots, Plan item, Plan position, Plan size) {
    /** For the body of a function or of a global variable that needs no focus. */
    static final Bindings NONE = new Bindings(slot -> null, Plan.EMPTY, Plan.EMPTY, Plan.EMPTY);

    Bindings with(int slot, Plan value) {
        return new Bindings(wanted -> wanted == slot ? value : slots.apply(wanted), item, position, size);
    }

    Bindings focusedOn(Plan newItem, Plan newPosition, Plan newSize) {
        return new Bindings(slots, newItem, newPosition, newSize);
    }
}
