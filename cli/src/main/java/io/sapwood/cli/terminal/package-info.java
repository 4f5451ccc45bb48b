/** What people see: tables, trees, progress, and text made safe to show. Uses no other package. */
@NullMarked
package io.sapwood.cli.terminal;

import org.jspecify.annotations.NullMarked;
