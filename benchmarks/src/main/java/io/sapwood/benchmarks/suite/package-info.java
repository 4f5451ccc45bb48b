/** Runs the W3C's XQuery Update Test Suite, in the catalog format of QT3, on the stored documents of a server. */
@NullMarked
package io.sapwood.benchmarks.suite;

import org.jspecify.annotations.NullMarked;
