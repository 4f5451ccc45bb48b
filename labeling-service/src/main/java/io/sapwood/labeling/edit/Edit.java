package io.sapwood.labeling.edit;

import io.sapwood.model.wire.Operation;

/**
 * One operation on one node. The JSON operations and the primitives of XQuery both come to these.
 *
 * @param target an id as the blocks have it
 */
record Edit(long target, Operation operation, Fragment content) {}
