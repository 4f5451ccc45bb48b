/**
 * Runs a script, and rebuilds XML from its rows. Uses the tables and the translator.
 */
@NullMarked
package io.sapwood.mirror.run;

import org.jspecify.annotations.NullMarked;
