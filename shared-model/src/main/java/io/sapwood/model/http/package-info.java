/**
 * What the HTTP routes of all services share: addresses, JSON replies and problem replies. Uses Vert.x, the
 * catalog's names, JSON and errors.
 */
@NullMarked
package io.sapwood.model.http;

import org.jspecify.annotations.NullMarked;
