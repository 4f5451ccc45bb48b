package io.sapwood.model.block;

import io.sapwood.model.node.Name;
import java.util.List;

/**
 * The element that a block hangs from, with all that indexing the block needs to know of it.
 *
 * @param id its node id, which no renumbering changes; 0 for the document node
 * @param path the names from the root element down to it
 */
public record Anchor(long id, List<Name> path, long partition) {
    public static final Anchor DOCUMENT = new Anchor(0, List.of(), 0);
}
