package io.sapwood.benchmarks.buckets;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.bucket.BucketNumbering;
import io.sapwood.model.bucket.Placement;
import io.sapwood.model.bucket.TagList;
import io.sapwood.model.catalog.Settings;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Counts, so its figures do not depend on the machine. */
@Command(
        name = "buckets",
        description = "Bucket numbering against extended preorder: bytes and relabelled tags.",
        showDefaultValues = true)
public final class BucketsBenchmark implements Benchmark {
    private static final BucketNumbering NUMBERING =
            new BucketNumbering(Settings.DEFAULTS.sparseLevels(), Settings.DEFAULTS.bucketSize());
    private static final int HOT_SPOT_INSERTS = 100_000;

    @Option(names = "--elements", description = "Elements in the loaded document.")
    int elements = 1 << 13;

    @Option(names = "--subtree", description = "Elements in each insert.")
    int subtree = 4;

    @Option(names = "--gap", description = "The gap of extended preorder.")
    long gap = 1 << 16;

    private enum Pattern {
        SCATTERED("scattered"),
        APPEND("appending at one place"),
        AFTER_ONE("after one node, or prepending"),
        BETWEEN_LAST_TWO("between the last two");

        final String title;

        Pattern(String title) {
            this.title = title;
        }

        /** The index of the first tag of insert number {@code turn}, each of {@code count} tags, around tag {@code start}. */
        int place(int start, int turn, int count, int size, Random random) {
            return switch (this) {
                case SCATTERED -> 1 + random.nextInt(size - 1);
                case APPEND -> start + turn * count;
                case AFTER_ONE -> start;
                case BETWEEN_LAST_TWO -> start + turn / 2 * count;
            };
        }
    }

    @Override
    public Integer call() {
        ResultTable table = new ResultTable(
                System.out,
                "inserts, as a share of the document",
                "bucket KiB",
                "preorder KiB",
                "bucket relabelled",
                "preorder relabelled");
        for (Pattern pattern : List.of(Pattern.SCATTERED, Pattern.APPEND, Pattern.AFTER_ONE)) {
            for (int percent : new int[] {5, 25, 100}) {
                compare(pattern, percent, table);
            }
        }
        table = new ResultTable(
                System.out, "100,000 inserts of one element", "longest, bytes", "relabelled, mean", "relabelled, most");
        for (Pattern pattern : List.of(Pattern.APPEND, Pattern.AFTER_ONE, Pattern.BETWEEN_LAST_TWO)) {
            hotSpot(pattern, table);
        }
        return 0;
    }

    private void compare(Pattern pattern, int percent, ResultTable table) {
        TagList buckets = new TagList(NUMBERING, 2 * elements);
        ExtendedPreorder preorder = new ExtendedPreorder(2 * elements, gap);
        Random random = new Random(percent);
        long bucketsMoved = 0;
        long preorderMoved = 0;
        for (int turn = 0; turn < (long) elements * percent / 100 / subtree; turn++) {
            int place = pattern.place(elements, turn, 2 * subtree, buckets.size(), random);
            bucketsMoved += moved(buckets.insert(place, 2 * subtree));
            preorderMoved += preorder.insert(place, 2 * subtree);
        }
        long bucketBytes =
                buckets.tags().stream().mapToLong(BucketNumber::encodedLength).sum();
        table.row(
                pattern.title + ", " + percent + "%",
                count(bucketBytes >> 10),
                count(preorder.bytes() >> 10),
                count(bucketsMoved),
                count(preorderMoved));
    }

    private void hotSpot(Pattern pattern, ResultTable table) {
        TagList buckets = new TagList(NUMBERING, 2 * elements);
        IntSummaryStatistics moved = new IntSummaryStatistics();
        Random unused = new Random(0);
        int longest = 0;
        for (int turn = 0; turn < HOT_SPOT_INSERTS; turn++) {
            Placement placement = buckets.insert(pattern.place(elements, turn, 2, buckets.size(), unused), 2);
            moved.accept(moved(placement));
            longest = Stream.concat(Stream.of(placement.tag(1)), placement.after().stream())
                    .mapToInt(BucketNumber::encodedLength)
                    .reduce(longest, Math::max);
        }
        table.row(pattern.title, count(longest), ResultTable.figure(moved.getAverage(), ""), count(moved.getMax()));
    }

    private static int moved(Placement placement) {
        return placement.before().size() + placement.after().size();
    }

    private static String count(long value) {
        return String.format(Locale.ROOT, "%,d", value);
    }
}
