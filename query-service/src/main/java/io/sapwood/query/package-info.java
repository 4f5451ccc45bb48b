/**
 * The query service as Quarkus runs it: settings, start, stop and health. The work is in the packages below.
 */
@NullMarked
package io.sapwood.query;

import org.jspecify.annotations.NullMarked;
