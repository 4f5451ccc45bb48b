/**
 * Stored documents as Saxon's nodes, and the documents that one query may see. Uses the store's trees and guards.
 */
@NullMarked
package io.sapwood.engine.tree;

import org.jspecify.annotations.NullMarked;
