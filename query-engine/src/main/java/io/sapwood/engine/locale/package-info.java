/** Collations, and dates and numbers in other languages, from ICU. Its data is read only once a query needs it. */
@NullMarked
package io.sapwood.engine.locale;

import org.jspecify.annotations.NullMarked;
