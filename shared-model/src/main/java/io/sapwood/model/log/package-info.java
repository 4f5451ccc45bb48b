/**
 * Kafka as the database's log: its topics, clients and positions. Uses errors.
 */
@NullMarked
package io.sapwood.model.log;

import org.jspecify.annotations.NullMarked;
