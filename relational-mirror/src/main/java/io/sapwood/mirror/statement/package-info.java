/**
 * A caller's own SQL: what it may say, the tables that it sees, and its rows as JSON or CSV. Uses the tables and the views.
 */
@NullMarked
package io.sapwood.mirror.statement;

import org.jspecify.annotations.NullMarked;
