/**
 * The Java client. Start with {@link io.sapwood.client.SapwoodClient}. What is public here is a released interface. It uses
 * no other module, and only libraries that start quickly, as the command line is built on it.
 */
@NullMarked
package io.sapwood.client;

import org.jspecify.annotations.NullMarked;
