/**
 * Every write that the service offers, apart from any protocol. Uses the xml, update and gateway packages.
 */
@NullMarked
package io.sapwood.ingest.write;

import org.jspecify.annotations.NullMarked;
