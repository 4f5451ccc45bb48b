package io.sapwood.store.tree;

import com.carrotsearch.hppc.LongHashSet;
import io.sapwood.model.block.Block;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.value.ValueProbe;
import java.util.Arrays;

/** Finds nodes of one document by the value index. */
public final class ValueSearch {
    private ValueSearch() {}

    /** The attributes and texts on the paths that match the probe, in document order. The document may have been spliced. */
    public static long[] find(StoredDocument document, ValueProbe probe, PathSet paths) {
        LongHashSet found = new LongHashSet();
        probe.candidates(document.postings(), paths, (serial, node) -> {
            long position = document.positionOf(node);
            if (position != Position.NONE) {
                StoredBlock block = document.block(Position.ordinal(position));
                int row = Position.row(position);
                if (paths.contains(block.path(row)) && probe.matches(block.block(), row)) {
                    found.add(position);
                }
            }
        });
        for (int number : document.splicedNumbers()) {
            int ordinal = document.ordinalOf(number);
            if (ordinal != Block.NONE && document.summary(ordinal).holdsAny(paths)) {
                StoredBlock block = document.block(ordinal);
                for (int row = block.nextOn(paths, 0); row < block.size(); row = block.nextOn(paths, row + 1)) {
                    if (probe.matches(block.block(), row)) {
                        found.add(Position.of(ordinal, row));
                    }
                }
            }
        }
        long[] positions = found.toArray();
        Arrays.sort(positions);
        return positions;
    }
}
