package io.sapwood.store.follow;

import java.util.Optional;

/** A service whose copy of the log a labeler in the same process may write, instead of keeping one of its own. */
public interface CopyOwner {
    /** Empty if the copy lacks what a labeler needs. It is open for as long as the owner runs. */
    Optional<LogCopy> sharedCopy();
}
