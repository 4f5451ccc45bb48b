/**
 * XPath and XQuery over snapshots: the engine's entry points, compiling, and the forms of a result. Uses every subpackage.
 */
@NullMarked
package io.sapwood.engine;

import org.jspecify.annotations.NullMarked;
