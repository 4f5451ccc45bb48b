/**
 * The JSON of updates and the conditions of writes, checked and turned into messages. Uses the xml package.
 */
@NullMarked
package io.sapwood.ingest.update;

import org.jspecify.annotations.NullMarked;
