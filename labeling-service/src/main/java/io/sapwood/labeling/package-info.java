/**
 * The labeling service as Quarkus runs it: settings, start, stop and health. The work is in the packages below.
 */
@NullMarked
package io.sapwood.labeling;

import org.jspecify.annotations.NullMarked;
