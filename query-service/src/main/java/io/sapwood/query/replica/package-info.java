/**
 * This service's copy of the database, and waiting for it to reach a token. Uses the store and the catalog.
 */
@NullMarked
package io.sapwood.query.replica;

import org.jspecify.annotations.NullMarked;
