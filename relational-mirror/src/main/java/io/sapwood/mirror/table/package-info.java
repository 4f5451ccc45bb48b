/**
 * The database, its tables, and statements with their parameters. Uses JDBC, and nothing else of the mirror.
 */
@NullMarked
package io.sapwood.mirror.table;

import org.jspecify.annotations.NullMarked;
