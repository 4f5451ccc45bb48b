/**
 * The ingest service as a Quarkus application: its settings, start and stop. Uses all its subpackages.
 */
@NullMarked
package io.sapwood.ingest;

import org.jspecify.annotations.NullMarked;
