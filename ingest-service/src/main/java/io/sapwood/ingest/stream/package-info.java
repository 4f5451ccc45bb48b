/**
 * Forwards the updates that producers send to Kafka. Uses Kafka and the update and write packages.
 */
@NullMarked
package io.sapwood.ingest.stream;

import org.jspecify.annotations.NullMarked;
