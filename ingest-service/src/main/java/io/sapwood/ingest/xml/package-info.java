/**
 * Bytes of XML to nodes: encodings, DTDs, entities and namespaces. Uses Woodstox and the limits.
 */
@NullMarked
package io.sapwood.ingest.xml;

import org.jspecify.annotations.NullMarked;
