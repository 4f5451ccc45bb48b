/**
 * Collections, their settings and their resources, kept in a topic that every service follows. Uses the log
 * package, JSON and errors.
 */
@NullMarked
package io.sapwood.model.catalog;

import org.jspecify.annotations.NullMarked;
