/** The request for the pairs of a structural join, and its reply. Uses the joins that plans use, on columns and on blocks. */
@NullMarked
package io.sapwood.engine.pairs;

import org.jspecify.annotations.NullMarked;
