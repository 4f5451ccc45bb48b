/**
 * The three services and a Kafka broker in one process: its command line, its data folder and its demo. It adds no
 * code path of its own to reads or writes.
 */
@NullMarked
package io.sapwood.standalone;

import org.jspecify.annotations.NullMarked;
