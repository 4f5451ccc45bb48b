package io.sapwood.model.catalog;

import com.google.protobuf.ByteString;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A collection as the catalog has it.
 *
 * @param id the offset of the catalog record that created or reserved it, so a name that is used again gets a new id
 * @param createdAt the offset of the record from which on it is found by its name
 * @param nonce what tells its catalog keys from those of other collections of its name
 */
public record CollectionInfo(
        long id, long createdAt, String name, long nonce, Settings settings, Supplier<Library> libraries) {
    /** As it is now. */
    public Library library() {
        return libraries.get();
    }

    /** By name, and always current. */
    public Map<String, ByteString> resources() {
        return library().resources();
    }
}
