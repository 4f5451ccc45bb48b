/**
 * Measurements of whole servers, from outside: Sapwood beside BaseX, and Sapwood as its data grows. Uses the command
 * line's client, Kafka's client and Saxon.
 */
@NullMarked
package io.sapwood.benchmarks.peer;

import org.jspecify.annotations.NullMarked;
