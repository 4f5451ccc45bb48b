/** How a command declares its parameters and options, and reads their values. */
@NullMarked
package io.sapwood.cli.syntax;

import org.jspecify.annotations.NullMarked;
