package io.sapwood.model.bucket;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BucketNumberingTest {
    private static final BucketNumbering DEFAULT =
            new BucketNumbering(Settings.DEFAULTS.sparseLevels(), Settings.DEFAULTS.bucketSize());
    private static final int INSERTS = 100_000;

    @Test
    void insertsGoSparseThenByOffsetThenOverflow() {
        TagList tags = new TagList(new BucketNumbering(2, 8), 20);
        assertThat(insertAfter(tags, "11.0", 3)).isEqualTo("11-1.0 to 11-6.0, moved []");
        assertThat(insertAfter(tags, "11-4.0", 3)).isEqualTo("11-4-1.0 to 11-4-6.0, moved []");
        assertThat(insertAfter(tags, "11-4-3.0", 3)).isEqualTo("11-4-3.1 to 11-4-3.6, moved []");
        assertThat(insertAfter(tags, "11-4-3.4", 3))
                .isEqualTo("11-4-3-1.0 to 11-4-3-6.0, moved [11-4-3-7.0, 11-4-3-8.0]");
        assertThat(insertAfter(tags, "11-4-3-3.0", 2)).isEqualTo("11-4-3-3.1 to 11-4-3-3.4, moved []");
        assertThat(insertAfter(tags, "11-4-3-3.2", 1))
                .isEqualTo("11-4-3-3.3 to 11-4-3-3.4, moved [11-4-3-3.5, 11-4-3-3.6]");
    }

    @Test
    void sortKeysOrderAsTheNumbersDoWhateverFollowsThem() {
        Random random = new Random(1);
        TagList tags = new TagList(new BucketNumbering(1, 4), 300);
        for (int i = 0; i < 2_000; i++) {
            tags.insert(1 + random.nextInt(i % 2 == 0 ? 10 : 298), 2 * (1 + random.nextInt(50)));
        }
        byte[] before = {};
        for (BucketNumber number : tags.tags()) {
            byte[] key = number.sortKey();
            assertThat(Arrays.compareUnsigned(before, key)).as("%s", number).isNegative();
            before = Arrays.copyOf(key, key.length + 1);
            before[key.length] = (byte) 0xff;
        }
    }

    @Test
    void bucketsThatADeleteFreedAreUsedAgain() {
        TagList tags = new TagList(DEFAULT, 20);
        tags.delete(10, 4);
        assertThat(insertAfter(tags, "10.0", 2)).isEqualTo("11.0 to 14.0, moved []");
    }

    @ParameterizedTest
    @CsvSource({"append,0", "append,1", "append,2", "append,3", "afterOne,0", "afterOne,1", "afterOne,2", "afterOne,3"})
    void aHotSpotKeepsNumbersShortAndRelabelsOneBucketAtMost(String pattern, int nesting) {
        TagList tags = new TagList(DEFAULT, 6);
        int place = 3;
        for (int level = 0; level < nesting; level++) {
            tags.insert(place++, 4);
        }
        int mostMoved = 0;
        for (int i = 0; i < INSERTS; i++) {
            Placement placement = tags.insert(pattern.equals("append") ? place + 2 * i : place, 2);
            mostMoved = Math.max(
                    mostMoved, placement.before().size() + placement.after().size());
        }
        assertThat(mostMoved).isLessThan(DEFAULT.bucketSize());
        assertThat(longest(tags)).isLessThanOrEqualTo(24);
    }

    /** Each insert goes between the last two, on either side first, or on a side drawn by chance. */
    @ParameterizedTest
    @ValueSource(strings = {"left", "right", "either"})
    void insertsBetweenTheLastTwoAreRebalancedCheaply(String side) {
        Random random = new Random(1);
        TagList tags = new TagList(DEFAULT, 6);
        int place = 3;
        long moved = 0;
        int mostMoved = 0;
        int longest = 0;
        for (int i = 0; i < INSERTS; i++) {
            Placement placement = tags.insert(place, 2);
            int relabelled = placement.before().size() + placement.after().size();
            moved += relabelled;
            mostMoved = Math.max(mostMoved, relabelled);
            longest = Math.max(longest, placement.tag(1).encodedLength());
            place += (side.equals("either") ? random.nextBoolean() : side.equals("left") == (i % 2 == 1)) ? 2 : 0;
        }
        assertThat(Math.max(longest, longest(tags))).isLessThanOrEqualTo(64);
        assertThat(moved / INSERTS).isLessThan(DEFAULT.bucketSize());
        assertThat(mostMoved).isLessThanOrEqualTo(4_096);
    }

    @Test
    void largeInsertsIntoTheMiddleOfTheLastMakeNumbersLongerUpToTheHardLimit() {
        TagList tags = new TagList(DEFAULT, 6);
        for (int i = 0; i < 300; i++) {
            int longest = tags.before(0).encodedLength();
            Placement placement = tags.insert(3 + 2_100 * i, 4_200);
            if (longest + BucketNumbering.STEP_BYTES <= BucketNumbering.HARD_MAX_BYTES) {
                assertThat(placement.before().size() + placement.after().size()).isLessThanOrEqualTo(4_096);
            }
        }
        assertThat(longest(tags)).isBetween(BucketNumbering.MAX_BYTES, BucketNumbering.HARD_MAX_BYTES);
    }

    @ParameterizedTest
    @CsvSource({"0,1", "0,2", "1,4", "2,8", "2,64", "8,256"})
    void randomEditsKeepTheOrderInNumbersAndInBytes(int sparseLevels, int bucketSize) {
        Random random = new Random(31L * sparseLevels + bucketSize);
        TagList tags = new TagList(new BucketNumbering(sparseLevels, bucketSize), 10);
        int place = 5;
        for (int step = 0; step < 20_000; step++) {
            place = random.nextInt(2_000) == 0 ? random.nextInt(tags.size()) : place + random.nextInt(3);
            place = Math.max(1, Math.min(place, tags.size() - 1));
            if (random.nextInt(10) == 0) {
                tags.delete(place, Math.min(random.nextInt(6), tags.size() - 1 - place));
            } else {
                tags.insert(place, random.nextInt(500) == 0 ? 300 : 2);
            }
        }
        assertThat(tags.tags())
                .isSortedAccordingTo(BucketNumberingTest::compareEncoded)
                .doesNotHaveDuplicates();
        assertThat(longest(tags)).isLessThanOrEqualTo(BucketNumbering.MAX_BYTES);
    }

    @ParameterizedTest
    @CsvSource({
        "63,2",
        "64,3",
        "16447,3",
        "16448,4",
        "4210751,4",
        "4210752,5",
        "1061175359,5",
        "1061175360,10",
        "9223372036854775807,10"
    })
    void aComponentTakesTheBytesOfItsRange(long component, int bytes) {
        BucketNumber number = BucketNumber.parse(component + ".7");
        assertThat(encode(number)).hasSize(bytes).hasSize(number.encodedLength());
        assertThat(BucketNumber.decode(new ByteReader(encode(number)), bytes)).isEqualTo(number);
        assertThat(compareEncoded(number.plusBuckets(-1), number)).isNegative();
    }

    @Test
    void randomBytesAreANumberThatEncodesToThemOrAClearError() {
        Random random = new Random(1);
        int decoded = 0;
        for (int i = 0; i < 50_000; i++) {
            byte[] bytes = new byte[random.nextInt(14)];
            random.nextBytes(bytes);
            try {
                assertThat(encode(BucketNumber.decode(new ByteReader(bytes), bytes.length)))
                        .isEqualTo(bytes);
                decoded++;
            } catch (FormatException.Corrupt e) {
                assertThat(e).message().isNotBlank();
            }
        }
        assertThat(decoded).isBetween(1_000, 49_000);
    }

    private static String insertAfter(TagList tags, String left, int elements) {
        Placement placement = tags.insert(tags.tags().indexOf(BucketNumber.parse(left)) + 1, 2 * elements);
        assertThat(placement.before()).isEmpty();
        return placement.tag(0) + " to " + placement.tag(2 * elements - 1) + ", moved " + placement.after();
    }

    private static int longest(TagList tags) {
        return tags.tags().stream().mapToInt(BucketNumber::encodedLength).max().orElseThrow();
    }

    private static int compareEncoded(BucketNumber first, BucketNumber second) {
        byte[] left = encode(first);
        byte[] right = encode(second);
        int byBucket = Arrays.compareUnsigned(left, 0, left.length - 1, right, 0, right.length - 1);
        return byBucket != 0 ? byBucket : Byte.compareUnsigned(left[left.length - 1], right[right.length - 1]);
    }

    private static byte[] encode(BucketNumber number) {
        ByteWriter out = new ByteWriter();
        number.encode(out);
        return out.toByteArray();
    }
}
