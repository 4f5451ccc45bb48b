/** What people see: tables, trees, progress, and text made safe to show. Sends no request. */
@NullMarked
package io.sapwood.cli.terminal;

import org.jspecify.annotations.NullMarked;
