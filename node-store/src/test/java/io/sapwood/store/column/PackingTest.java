package io.sapwood.store.column;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.catalog.Settings;
import io.sapwood.store.TestStore;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The arrays and dictionaries of a segment, against plain ones. */
class PackingTest {
    private final Random random = new Random(3);

    @Test
    void packedArraysReadBackInEveryForm() {
        for (int round = 0; round < 2_000; round++) {
            int[] values = new int[random.nextInt(400)];
            int stride = 1 << random.nextInt(20);
            int kind = random.nextInt(4);
            Arrays.setAll(
                    values,
                    i -> i == 0
                            ? random.nextInt(1_000) - 1
                            : kind == 0
                                    ? values[i - 1] + stride % 2
                                    : (kind == 1 ? 0 : values[i - 1]) + random.nextInt(stride));
            byte[] bytes = PackedInts.encode(values, values.length);
            PackedInts packed = new PackedInts(
                    ByteBuffer.wrap(Arrays.copyOf(bytes, bytes.length + 4)).order(ByteOrder.LITTLE_ENDIAN),
                    0,
                    values.length);

            assertThat(packed.end()).isEqualTo(bytes.length);
            assertThat(IntStream.range(0, values.length).map(packed::get).toArray())
                    .isEqualTo(values);
            int from = random.nextInt(values.length + 1);
            int[] range = new int[random.nextInt(values.length - from + 1)];
            packed.read(from, from + range.length, range);
            assertThat(range).isEqualTo(Arrays.copyOfRange(values, from, from + range.length));
        }
    }

    @Test
    void stringsSortByTheirUnsignedBytes() {
        ByteStrings strings = new ByteStrings();
        Set<byte[]> model = new TreeSet<>(Arrays::compareUnsigned);
        for (int count = 0; count < 20_000; count++) {
            byte[] string = new byte[random.nextInt(24)];
            for (int at = random.nextInt(12); at < string.length; at++) {
                string[at] = (byte) (random.nextInt(3) - 1);
            }
            int size = strings.size();
            assertThat(strings.add(string, 0, string.length) == size).isEqualTo(model.add(string));
        }
        assertThat(Arrays.stream(strings.sorted())
                        .mapToObj(number ->
                                Arrays.copyOfRange(strings.bytes(), strings.start(number), strings.start(number + 1)))
                        .toArray(byte[][]::new))
                .isDeepEqualTo(model.toArray(byte[][]::new));
    }

    @Test
    void rowsFindTheirIndexInAColumnOfMoreThanSixteenBits(@TempDir Path folder) {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load(
                    "d",
                    IntStream.range(0, 140_000)
                            .mapToObj(n -> "<e>" + n + "</e>")
                            .collect(Collectors.joining("", "<r>", "</r>")));
            store.tidy();
            assertThat(store.<Integer>columns(Columns::stretchCount)).isEqualTo(1);
            assertThat(store.faults()).isEmpty();
        }
    }
}
