/**
 * Turns a query, as Saxon has parsed it, into a plan of SQL statements. Uses the tables, and nothing of the store's data.
 */
@NullMarked
package io.sapwood.mirror.translate;

import org.jspecify.annotations.NullMarked;
