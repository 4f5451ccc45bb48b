package io.sapwood.store.column;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Joins a column to the one above it. A node whose parent lies before its own stretch hangs from the last node of that
 * column before the stretch, whatever was there when the segment was written. So an edit changes no other block's links.
 */
final class ParentLinks {
    final boolean single;
    final boolean oneEach;

    private final Column column;
    private final Column.Piece[] pieces;

    /** By piece: what turns a parent's index in the segment into that in the column, and the least that this may give. */
    private final int[] shifts;

    private final int[] floors;
    private final int[] lastParents;

    ParentLinks(Columns owner, Column column, Column.Piece[] pieces, int parentPath) {
        this.column = column;
        this.pieces = pieces;
        Column above = owner.column(parentPath);
        shifts = new int[pieces.length];
        floors = new int[pieces.length];
        lastParents = new int[pieces.length];
        boolean apart = true;
        for (int i = 0; i < pieces.length; i++) {
            Column.Piece piece = pieces[i];
            int before = above.before(piece.stretch());
            int fromRow = owner.stretches().get(piece.stretch()).fromRow();
            floors[i] = before - 1;
            shifts[i] = before
                    - requireNonNull(piece.segment().columnOf(parentPath)).rows.before(fromRow);
            lastParents[i] = parent(i, piece.end() - 1);
            apart &= (piece.part().has(SegmentColumn.SINGLE) || piece.end() - piece.start() == 1)
                    && (i == 0 || lastParents[i - 1] < parent(i, piece.start()))
                    && (piece.end() - piece.start() == 1 || parent(i, piece.start() + 1) > floors[i]);
        }
        single = apart;
        oneEach = apart && column.size() == above.size();
    }

    private int parent(int piece, int index) {
        return Math.max(floors[piece], pieces[piece].part().parents.get(index + pieces[piece].shift()) + shifts[piece]);
    }

    int[] parents(int[] indexes) {
        if (oneEach) {
            return indexes;
        }
        int[] parents = new int[indexes.length];
        for (int i = 0; i < indexes.length; ) {
            int number = column.pieceNumber(indexes[i]);
            Column.Piece piece = pieces[number];
            PackedInts.Reader own = piece.part().parents.reader();
            int floor = floors[number];
            int shift = shifts[number];
            for (int end = Column.endOfRun(piece, indexes, i); i < end; i++) {
                parents[i] = Math.max(floor, own.get(indexes[i] + piece.shift()) + shift);
            }
        }
        return parents;
    }

    void narrow(int[] from, int[] to) {
        if (oneEach) {
            return;
        }
        Seeker seeker = new Seeker();
        for (int i = 0; i < from.length; i++) {
            boolean empty = from[i] == to[i];
            from[i] = empty ? seeker.found : seeker.seek(from[i]);
            to[i] = empty ? seeker.found : seeker.seek(to[i]);
        }
    }

    /** Finds the first node whose parent is not before a given one, going on from the last answer where it can. */
    private final class Seeker {
        private int parent = -1;
        private int piece;
        private PackedInts.@Nullable Reader reader;
        int found;

        int seek(int wanted) {
            if (wanted == parent) {
                return found;
            }
            if (wanted < parent || (piece < pieces.length && lastParents[piece] < wanted)) {
                piece = firstPieceReaching(wanted);
                reader = null;
                found = piece < pieces.length ? pieces[piece].start() : column.size();
            }
            parent = wanted;
            if (piece < pieces.length && wanted > floors[piece]) {
                Column.Piece own = pieces[piece];
                if (reader == null) {
                    reader = own.part().parents.reader();
                }
                found = reader.gallop(wanted - shifts[piece], found + own.shift(), own.end() + own.shift())
                        - own.shift();
            }
            return found;
        }

        private int firstPieceReaching(int wanted) {
            int low = 0;
            for (int high = pieces.length; low < high; ) {
                int middle = (low + high) >>> 1;
                if (lastParents[middle] < wanted) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            return low;
        }
    }
}
