/** Works out what an update does, on a snapshot and away from its partition's thread. It writes nothing. */
@NullMarked
package io.sapwood.labeling.prepare;

import org.jspecify.annotations.NullMarked;
