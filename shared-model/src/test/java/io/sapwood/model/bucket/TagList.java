package io.sapwood.model.bucket;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A document's tags as a gap buffer: the naive home of bucket numbers. It checks every placement against their order. */
public final class TagList implements AdjacentTags {
    private final BucketNumbering numbering;
    private final List<BucketNumber> before = new ArrayList<>();
    private final List<BucketNumber> afterReversed = new ArrayList<>();

    /** As loaded: tags 1 to {@code count}. */
    public TagList(BucketNumbering numbering, int count) {
        this.numbering = numbering;
        IntStream.range(0, count).forEach(i -> before.add(BucketNumber.FIRST.plusBuckets(i)));
    }

    public int size() {
        return before.size() + afterReversed.size();
    }

    public List<BucketNumber> tags() {
        List<BucketNumber> after = new ArrayList<>(afterReversed);
        Collections.reverse(after);
        return Stream.concat(before.stream(), after.stream()).toList();
    }

    /** Inserts tags so that the first has this index. */
    public Placement insert(int index, int count) {
        moveGap(index);
        Placement placement = numbering.place(this, count);
        for (int i = 0; i < placement.before().size(); i++) {
            before.set(before.size() - 1 - i, placement.before().get(i));
        }
        for (int i = 0; i < placement.after().size(); i++) {
            afterReversed.set(afterReversed.size() - 1 - i, placement.after().get(i));
        }
        IntStream.range(0, count).forEach(i -> before.add(placement.tag(i)));
        BucketNumber previous = before(count + placement.before().size());
        for (int i = -count - placement.before().size(); i <= placement.after().size(); i++) {
            BucketNumber tag = i < 0 ? before(-i - 1) : after(i);
            if (previous != null && tag != null && previous.compareTo(tag) >= 0) {
                throw new AssertionError(previous + " stands before " + tag);
            }
            previous = tag;
        }
        return placement;
    }

    public void delete(int index, int count) {
        moveGap(index + count);
        before.subList(index, index + count).clear();
    }

    @Override
    public BucketNumber before(int distance) {
        return distance < before.size() ? before.get(before.size() - 1 - distance) : null;
    }

    @Override
    public BucketNumber after(int distance) {
        return distance < afterReversed.size() ? afterReversed.get(afterReversed.size() - 1 - distance) : null;
    }

    private void moveGap(int index) {
        while (before.size() > index) {
            afterReversed.add(before.remove(before.size() - 1));
        }
        while (before.size() < index) {
            before.add(afterReversed.remove(afterReversed.size() - 1));
        }
    }
}
