/** Replicas that share the partitions: who holds which, and how a read reaches them. Uses the replica, the store and the peers of the edge. */
@NullMarked
package io.sapwood.query.shard;

import org.jspecify.annotations.NullMarked;
