/**
 * Tests of the archive, and the guards of a release's two promises: programs keep working, and stored data opens whole.
 * May use every module.
 */
@NullMarked
package io.sapwood.distribution;

import org.jspecify.annotations.NullMarked;
