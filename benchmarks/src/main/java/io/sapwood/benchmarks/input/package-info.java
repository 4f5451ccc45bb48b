/** Finds and prepares what benchmarks read: XMark at any size, query files and gzipped XML. Uses no other module. */
@NullMarked
package io.sapwood.benchmarks.input;

import org.jspecify.annotations.NullMarked;
