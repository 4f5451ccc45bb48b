/**
 * Cursors: which results can have one, and how the place after an item is found again in a later version of its document.
 * Uses plans and the store, and evaluates nothing.
 */
@NullMarked
package io.sapwood.engine.page;

import org.jspecify.annotations.NullMarked;
