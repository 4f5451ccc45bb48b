/**
 * Has Saxon compile a query, and translates what it has compiled into logical plans. No other package of the engine knows
 * Saxon's expression classes. Uses plans, the optimiser, the executor and the sandbox.
 */
@NullMarked
package io.sapwood.engine.translate;

import org.jspecify.annotations.NullMarked;
