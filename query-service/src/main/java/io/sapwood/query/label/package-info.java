/**
 * The numbers of a node as the API shows them. Uses the store.
 */
@NullMarked
package io.sapwood.query.label;

import org.jspecify.annotations.NullMarked;
