package io.sapwood.store.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.block.Block;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.posting.PostingList;
import io.sapwood.store.posting.PostingVisitor;
import io.sapwood.store.posting.Postings;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.LongPredicate;

/** What to look for in the value index. It finds attributes and texts; an element's value is the planner's to derive. */
public sealed interface ValueProbe {
    /** Receives nodes that may match. */
    interface Candidates {
        void add(long serial, long node);
    }

    /** Every matching node on one of the paths, and a few that only {@link #matches} can rule out. */
    void candidates(Postings postings, PathSet paths, Candidates out);

    boolean matches(Block block, int row);

    /** Nodes with exactly this value, or nothing if it is blank, which the index does not hold. */
    static Optional<ValueProbe> equalTo(String value) {
        byte[] utf8 = value.getBytes(UTF_8);
        return ValueIndexer.isBlank(utf8, 0, utf8.length) ? Optional.empty() : Optional.of(new Equal(utf8));
    }

    /** Nodes that are {@linkplain Numbers#isNumber numbers} from {@code low} to {@code high}, both included. */
    static ValueProbe between(double low, double high) {
        return new Between(low, high);
    }

    private static void collect(PostingList list, LongPredicate tags, PathSet paths, Candidates out) {
        list.read(new PostingVisitor() {
            private long serial;

            @Override
            public boolean enter(long groupSerial, long tag) {
                serial = groupSerial;
                return tags.test(tag);
            }

            @Override
            public void posting(long node, int path) {
                if (paths.contains(path)) {
                    out.add(serial, node);
                }
            }
        });
    }

    final class Equal implements ValueProbe {
        private final byte[] utf8;

        private Equal(byte[] utf8) {
            this.utf8 = utf8;
        }

        @Override
        public void candidates(Postings postings, PathSet paths, Candidates out) {
            int hash = ValueIndexer.hash(utf8, 0, utf8.length);
            collect(
                    postings.term(ValueIndexer.stringTerm(hash)),
                    tag -> tag == ValueIndexer.stringTag(hash),
                    paths,
                    out);
        }

        @Override
        public boolean matches(Block block, int row) {
            return block.hasValue(row, utf8, 0, utf8.length);
        }
    }

    record Between(double low, double high) implements ValueProbe {
        @Override
        public void candidates(Postings postings, PathSet paths, Candidates out) {
            if (low <= high) {
                long from = Numbers.sortable(low);
                long to = Numbers.sortable(high);
                paths.toBitSet().stream().forEach(path -> {
                    byte[] first = ValueIndexer.numberTerm(path, from);
                    byte[] last = ValueIndexer.numberTerm(path, to);
                    LongPredicate tags = Arrays.equals(first, last)
                            ? tag -> tag >= ValueIndexer.numberTag(from) && tag <= ValueIndexer.numberTag(to)
                            : tag -> true;
                    collect(postings.range(first, last), tags, paths, out);
                });
            }
        }

        @Override
        public boolean matches(Block block, int row) {
            if (!Numbers.isNumber(block, row)) {
                return false;
            }
            double value = Numbers.value(block, row);
            return value >= low && value <= high;
        }
    }
}
