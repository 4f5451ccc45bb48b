/**
 * Keeps a store up with the label changes in Kafka. Uses the store and shared-model.
 */
@NullMarked
package io.sapwood.store.follow;

import org.jspecify.annotations.NullMarked;
