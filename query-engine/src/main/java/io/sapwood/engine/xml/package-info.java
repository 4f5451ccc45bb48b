/**
 * Writes XML as UTF-8. Uses the store's trees, and nothing of Saxon.
 */
@NullMarked
package io.sapwood.engine.xml;

import org.jspecify.annotations.NullMarked;
