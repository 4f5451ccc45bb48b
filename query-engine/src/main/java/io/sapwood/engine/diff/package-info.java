/** The difference between two documents. A re-sent document and the diff of two versions both come from here. */
@NullMarked
package io.sapwood.engine.diff;

import org.jspecify.annotations.NullMarked;
