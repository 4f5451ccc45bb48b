/**
 * Words in queries: the functions that test, score and mark any node by reading it, and the word index as the planner uses
 * it to test stored nodes. Uses the packages search, tree, vector and navigate.
 */
@NullMarked
package io.sapwood.engine.words;

import org.jspecify.annotations.NullMarked;
