/** Requests to a server, its JSON and its refusals, on libraries that start quickly. Uses no other package. */
@NullMarked
package io.sapwood.cli.client;

import org.jspecify.annotations.NullMarked;
