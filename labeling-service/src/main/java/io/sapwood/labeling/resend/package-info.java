/** Turns a document that is sent again into an update of the one that is stored. */
@NullMarked
package io.sapwood.labeling.resend;

import org.jspecify.annotations.NullMarked;
