/** Moves collections between files and a server: load and export. Uses the client and terminal packages. */
@NullMarked
package io.sapwood.cli.transfer;

import org.jspecify.annotations.NullMarked;
