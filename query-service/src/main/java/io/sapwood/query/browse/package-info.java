/** Shows data of any size a little at a time: a window of a document, and the paths of a collection. It uses the store. */
@NullMarked
package io.sapwood.query.browse;

import org.jspecify.annotations.NullMarked;
