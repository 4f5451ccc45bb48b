/**
 * Checks that what a store derives from blocks is what the blocks give. Reads snapshots, and changes nothing.
 */
@NullMarked
package io.sapwood.store.verify;

import org.jspecify.annotations.NullMarked;
