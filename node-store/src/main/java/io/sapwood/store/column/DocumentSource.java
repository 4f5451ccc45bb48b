package io.sapwood.store.column;

import io.sapwood.store.tree.StoredDocument;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** The documents of one collection in one snapshot, from which its columns are derived. */
public interface DocumentSource {
    /** In the order of their code points. */
    Iterator<String> names();

    /** Null if there is no such document. */
    @Nullable
    StoredDocument open(String name);
}
