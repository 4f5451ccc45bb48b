package io.sapwood.engine;

import io.sapwood.model.wire.DocumentWrite;
import java.util.List;

/**
 * What a query that was sent as an update has come to. It holds nothing of its snapshot.
 *
 * @param writes in the order of the documents' names
 * @param items a JSON array
 */
public record UpdateResult(List<DocumentWrite> writes, String items) {}
