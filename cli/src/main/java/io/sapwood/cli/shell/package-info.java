/** The interactive shell. Only this package uses JLine, so no other command loads it. */
@NullMarked
package io.sapwood.cli.shell;

import org.jspecify.annotations.NullMarked;
