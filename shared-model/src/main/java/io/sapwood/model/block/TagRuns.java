package io.sapwood.model.block;

import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The bucket numbers of a block's elements, in the order of their tags, as runs of consecutive buckets. A run is the
 * length of its first number in bytes, that number, and its count of tags. A loaded block has one run, and one more for
 * each element that ends in a later block.
 */
final class TagRuns {
    private TagRuns() {}

    private interface TagVisitor {
        void visit(Row element, boolean start);
    }

    static void encode(List<Row> rows, ByteWriter out) {
        List<BucketNumber> tags = new ArrayList<>(rows.size());
        inTagOrder(rows, (element, start) -> tags.add(start ? element.start() : element.end()));
        int from = 0;
        while (from < tags.size()) {
            int to = from + 1;
            while (to < tags.size() && tags.get(to).follows(tags.get(to - 1))) {
                to++;
            }
            tags.get(from).encode(out.writeVarint(tags.get(from).encodedLength()));
            out.writeVarint(to - from);
            from = to;
        }
    }

    /** Gives the elements among the rows their numbers. */
    static void decode(ByteReader in, List<Row> rows) {
        inTagOrder(rows, new TagVisitor() {
            private BucketNumber number = BucketNumber.FIRST;
            private int leftInRun;

            @Override
            public void visit(Row element, boolean start) {
                if (leftInRun-- > 0) {
                    number = number.plusBuckets(1);
                } else {
                    number = BucketNumber.decode(in, in.readCount());
                    leftInRun = in.readInt() - 1;
                }
                if (start) {
                    element.setStart(number);
                } else {
                    element.setEnd(number);
                }
            }
        });
    }

    private static void inTagOrder(List<Row> rows, TagVisitor visitor) {
        Deque<Row> open = new ArrayDeque<>();
        for (Row row : rows) {
            while (!open.isEmpty() && open.getFirst().depth() >= row.depth()) {
                visitor.visit(open.pop(), false);
            }
            if (row.isElement()) {
                visitor.visit(row, true);
                open.push(row);
            }
        }
        open.forEach(element -> visitor.visit(element, false));
    }
}
