/**
 * Standing queries: what a change has touched, whether that can affect a query, and the delta if it has. Uses the engine
 * and the store, and knows nothing of clients.
 */
@NullMarked
package io.sapwood.engine.watch;

import org.jspecify.annotations.NullMarked;
