package io.sapwood.engine.page;

import io.sapwood.model.block.IdRuns;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.List;

/**
 * The ids of the nodes on one side of a node, nearest first. Nodes never change places, so the first of them that a later
 * version still has is the node's nearest old neighbour there, whatever its bucket number has become.
 *
 * @param step -1 for the nodes before it, and 1 for those after it
 * @param whole whether it reaches the edge of the document
 */
record Trail(int step, List<Run> runs, boolean whole) {
    /** These two keep a cursor short, and quick to make and to follow. */
    private static final int MAX_RUNS = 32;

    private static final int MAX_NODES = 4_096;

    /** Ids that count from the nearest in the trail's direction. */
    record Run(long nearest, int length) {}

    static Trail of(StoredDocument document, long position, int step) {
        List<Run> runs = new ArrayList<>();
        long node = move(document, position, step);
        for (int left = MAX_NODES; left > 0 && runs.size() < MAX_RUNS && !isEdge(document, node); ) {
            long id = document.id(node);
            int length = Math.min(
                    left, runFrom(document.summary(Position.ordinal(node)).ids(), id, step));
            Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
            if (last != null && last.nearest + (long) step * last.length == id) {
                runs.set(runs.size() - 1, new Run(last.nearest, last.length + length));
            } else {
                runs.add(new Run(id, length));
            }
            left -= length;
            node = move(document, node + (long) step * (length - 1), step);
        }
        return new Trail(step, runs, isEdge(document, node));
    }

    /** The position of the nearest that is left, or else of the document's edge if it is whole; or {@link Position#NONE}. */
    long nearestIn(StoredDocument document) {
        for (Run run : runs) {
            for (long distance = 0; distance < run.length; distance++) {
                long position = document.positionOf(run.nearest + step * distance);
                if (position != Position.NONE) {
                    return position;
                }
            }
        }
        return !whole ? Position.NONE : step < 0 ? Position.ROOT : document.end();
    }

    /** The next position in the trail's direction that is the document's edge, or has an id below the bound. */
    long nextOlder(StoredDocument document, long position, long idBound) {
        long node = move(document, position, step);
        while (!isEdge(document, node) && document.id(node) >= idBound) {
            node = move(document, node, step);
        }
        return node;
    }

    private static long move(StoredDocument document, long position, int step) {
        return step > 0 ? document.next(position) : position == Position.ROOT ? position : document.previous(position);
    }

    private static boolean isEdge(StoredDocument document, long position) {
        return position == Position.ROOT || position == document.end();
    }

    /** How many rows of a block have consecutive ids from this one on. */
    private static int runFrom(IdRuns ids, long id, int step) {
        int run = 0;
        while (id < ids.first(run) || id >= ids.first(run) + ids.length(run)) {
            run++;
        }
        int before = (int) (id - ids.first(run));
        return step < 0 ? before + 1 : ids.length(run) - before;
    }

    /** Each id is written as its difference from the one before, and the first as that from the origin. */
    void encode(ByteWriter out, long origin) {
        out.writeByte(whole ? 1 : 0).writeVarint(runs.size());
        long before = origin;
        for (Run run : runs) {
            out.writeSigned(run.nearest - before).writeVarint(run.length);
            before = run.nearest;
        }
    }

    static Trail decode(ByteReader in, long origin, int step) {
        boolean whole = in.readByte() != 0;
        List<Run> runs = new ArrayList<>();
        long nearest = origin;
        for (int count = in.readInt(MAX_RUNS); count > 0; count--) {
            nearest += in.readSigned();
            runs.add(new Run(nearest, in.readInt(MAX_NODES)));
        }
        return new Trail(step, runs, whole);
    }
}
