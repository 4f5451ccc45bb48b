package io.sapwood.model.catalog;

import com.google.protobuf.ByteString;
import java.util.Map;

/**
 * A collection's resources, for a query to read.
 *
 * @param version differs between any two sets of resources of any collections. They may have changed again since.
 */
public record Library(long version, Map<String, ByteString> resources) {
    public static final Library NONE = new Library(-1, Map.of());
}
