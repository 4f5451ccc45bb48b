/**
 * Applies update operations to a document in memory: which rows change, which numbers they get, and how their
 * blocks are cut again. Uses the store and the query engine, and knows nothing of Kafka.
 */
@NullMarked
package io.sapwood.labeling.edit;

import org.jspecify.annotations.NullMarked;
