/**
 * The labelers' side of Kafka: who owns which partition, catching up, and committing. Uses the write package and
 * the store.
 */
@NullMarked
package io.sapwood.labeling.log;

import org.jspecify.annotations.NullMarked;
