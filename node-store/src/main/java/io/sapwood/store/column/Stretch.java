package io.sapwood.store.column;

/** Consecutive blocks of a collection: in a segment, or not yet. */
sealed interface Stretch {
    long rows();

    /** About what the blocks' images take. */
    long bytes();

    /** Blocks of a segment. Those of its blocks that no stretch covers are masked. */
    record Kept(Segment segment, int fromBlock, int toBlock) implements Stretch {
        int fromRow() {
            return segment.firstRow(fromBlock);
        }

        int toRow() {
            return segment.firstRow(toBlock);
        }

        @Override
        public long rows() {
            return (long) toRow() - fromRow();
        }

        @Override
        public long bytes() {
            return segment.bytes() * rows() / segment.rows;
        }

        int firstDocument() {
            return segment.documentOfBlock(fromBlock);
        }

        int lastDocument() {
            return segment.documentOfBlock(toBlock - 1);
        }

        /** The part that belongs to a range of the segment's documents, which may be empty. */
        Kept ofDocuments(int from, int to) {
            int start = Math.max(fromBlock, segment.firstBlock(from));
            return new Kept(segment, start, Math.max(start, Math.min(toBlock, segment.firstBlock(to))));
        }
    }

    /** Blocks of one document, by their ordinals. */
    record Loose(String document, int fromOrdinal, int toOrdinal, long rows, long bytes) implements Stretch {}
}
