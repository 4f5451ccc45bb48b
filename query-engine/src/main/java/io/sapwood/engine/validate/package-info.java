/** XML Schema, RELAX NG and Schematron, from a collection's resources. The build weaves the guard into their libraries. */
@NullMarked
package io.sapwood.engine.validate;

import org.jspecify.annotations.NullMarked;
