/** The commands: each reads its arguments, calls the HTTP API and shows the answer. Uses no other Sapwood module. */
@NullMarked
package io.sapwood.cli;

import org.jspecify.annotations.NullMarked;
