/**
 * A step of the build, and no part of the jar: puts the guard's checks into compiled classes. Uses only the guard.
 */
@NullMarked
package io.sapwood.engine.weave;

import org.jspecify.annotations.NullMarked;
