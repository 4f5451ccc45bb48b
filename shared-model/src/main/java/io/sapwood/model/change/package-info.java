/**
 * Label changes: the records of the topic that is the database. Uses blocks, the log package and the codec.
 */
@NullMarked
package io.sapwood.model.change;

import org.jspecify.annotations.NullMarked;
