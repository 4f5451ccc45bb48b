/**
 * Pushes changes and the deltas of standing queries to subscribers. It follows the replica's snapshots from threads of its
 * own, so that no subscriber can hold the replica up.
 */
@NullMarked
package io.sapwood.query.watch;

import org.jspecify.annotations.NullMarked;
