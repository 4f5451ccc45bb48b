/**
 * What the labeler of one partition decides: from node events to label changes and outcomes. Uses the editor and
 * the store, and makes no call to Kafka.
 */
@NullMarked
package io.sapwood.labeling.write;

import org.jspecify.annotations.NullMarked;
