/** Runs the parts of a plan that stay within documents on the shards that hold them, and merges what comes back. Uses plans, the optimiser and the executor. */
@NullMarked
package io.sapwood.engine.spread;

import org.jspecify.annotations.NullMarked;
