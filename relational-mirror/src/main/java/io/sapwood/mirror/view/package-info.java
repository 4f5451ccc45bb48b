/**
 * Tables of rows and typed columns that a user defines by paths, as SQL over the mirror's own. Uses the tables.
 */
@NullMarked
package io.sapwood.mirror.view;

import org.jspecify.annotations.NullMarked;
