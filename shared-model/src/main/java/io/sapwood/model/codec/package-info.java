/**
 * Reading and writing the integers and strings that every binary format is made of. Uses only errors.
 */
@NullMarked
package io.sapwood.model.codec;

import org.jspecify.annotations.NullMarked;
