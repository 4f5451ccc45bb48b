/**
 * Turns a query's logical plan into a script of SQL statements. Uses the tables, and nothing of the store's data.
 */
@NullMarked
package io.sapwood.mirror.translate;

import org.jspecify.annotations.NullMarked;
