/**
 * Sends node events to the labelers and waits for their replies, in bounded memory. Uses Kafka and the limits.
 */
@NullMarked
package io.sapwood.ingest.gateway;

import org.jspecify.annotations.NullMarked;
