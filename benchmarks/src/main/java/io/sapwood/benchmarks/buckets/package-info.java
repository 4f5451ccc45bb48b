/**
 * Bucket numbering against extended preorder, in bytes and in relabelled tags.
 */
@NullMarked
package io.sapwood.benchmarks.buckets;

import org.jspecify.annotations.NullMarked;
