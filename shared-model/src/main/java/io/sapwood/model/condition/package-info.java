/** Conditional requests. */
@NullMarked
package io.sapwood.model.condition;

import org.jspecify.annotations.NullMarked;
