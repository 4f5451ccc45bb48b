/** What a page costs, early and late in a result. Uses the engine and the store. */
@NullMarked
package io.sapwood.benchmarks.cursors;

import org.jspecify.annotations.NullMarked;
