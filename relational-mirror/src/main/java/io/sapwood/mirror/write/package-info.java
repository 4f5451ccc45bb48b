/**
 * Brings the tables up to a snapshot, row by row. Uses the tables and the store.
 */
@NullMarked
package io.sapwood.mirror.write;

import org.jspecify.annotations.NullMarked;
