/**
 * The relational mirror: collections in SQL tables, and XQuery answered from them. Uses the store and the query engine.
 */
@NullMarked
package io.sapwood.mirror;

import org.jspecify.annotations.NullMarked;
