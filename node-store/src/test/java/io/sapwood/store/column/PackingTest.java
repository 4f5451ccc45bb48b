package io.sapwood.store.column;

import static org.assertj.core.api.Assertions.assertThat;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.TestStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
            int kind = random.nextInt(5);
            Arrays.setAll(
                    values,
                    i -> i == 0
                            ? random.nextInt(1_000) - 1
                            : kind == 0
                                    ? values[i - 1] + stride % 2
                                    : (kind == 1 ? 0 : values[i - 1]) + random.nextInt(stride));
            if (kind == 4) {
                // Steps of no width beside steps of the widest.
                Arrays.setAll(values, i -> i / 64 % 3 == 0 ? random.nextInt(Integer.MAX_VALUE) - 1 : 7);
            }
            byte[] bytes = PackedInts.encode(values, values.length, round % 4 > 0);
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

            PackedInts.Reader reader = packed.reader();
            random.ints(values.length, 0, Math.max(values.length, 1))
                    .forEach(i -> assertThat(reader.get(i)).isEqualTo(values[i]));
            if (kind != 1 && kind != 4 && values.length > 0) {
                int key = values[random.nextInt(values.length)] + random.nextInt(3) - 1;
                long below = Arrays.stream(range).filter(value -> value < key).count();
                assertThat(reader.gallop(key, from, from + range.length)).isEqualTo(from + below);
            }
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
    void valuesReadBackAndAreFoundWithOrWithoutSymbols() throws IOException {
        int shortened = 0;
        for (int round = 0; round < 24; round++) {
            List<byte[]> pieces = Stream.generate(() -> bytes(1 + random.nextInt(9)))
                    .limit(1 + random.nextInt(200))
                    .toList();
            Set<byte[]> model = new TreeSet<>(Arrays::compareUnsigned);
            ByteStrings strings = new ByteStrings();
            for (int count = 1 + random.nextInt(4_000); count > 0; count--) {
                byte[] value = madeOf(pieces);
                model.add(value);
                strings.add(value, 0, value.length);
            }
            ByteBuffer written = written(out -> ColumnValues.write(strings, strings.sorted(), false, out));
            ColumnValues values = new ColumnValues(written, 0, model.size());
            assertThat(values.end()).isEqualTo(written.limit() - Long.BYTES);
            shortened += values.end() < strings.start(strings.size()) / 2 ? 1 : 0;

            List<byte[]> sorted = List.copyOf(model);
            for (int code = 0; code < sorted.size(); code++) {
                ByteWriter out = new ByteWriter(0);
                values.append(code, out);
                assertThat(out.toByteArray()).isEqualTo(sorted.get(code));
                byte[] probe = code % 2 == 0
                        ? madeOf(pieces)
                        : Arrays.copyOf(sorted.get(code), random.nextInt(sorted.get(code).length + 2));
                assertThat(values.find(probe))
                        .isEqualTo(Collections.binarySearch(sorted, probe, Arrays::compareUnsigned));
            }
        }
        assertThat(shortened).isBetween(1, 23);
    }

    @Test
    void valuesThatTheirSampleDoesNotSuitStayPlain() throws IOException {
        for (int count = 1; count < 12; count++) {
            List<byte[]> model = new ArrayList<>();
            ByteStrings strings = new ByteStrings();
            for (int i = 0; i < count; i++) {
                // Only the first is long, and no sample has its end.
                model.add(new ByteWriter()
                        .writeBytes(new byte[i == 0 ? 300 : i - 1])
                        .writeBytes(bytes(i == 0 ? 40_000 : 0))
                        .toByteArray());
                strings.add(model.get(i), 0, model.get(i).length);
            }
            ColumnValues values = new ColumnValues(
                    written(out -> ColumnValues.write(strings, strings.sorted(), true, out)), 0, count);
            assertThat(values.end()).isLessThan(41_000);
            for (byte[] value : model) {
                ByteWriter out = new ByteWriter();
                values.append(values.find(value), out);
                assertThat(out.toByteArray()).isEqualTo(value);
            }
        }
    }

    @Test
    void rowsLeadBackToTheirNodesHoweverTheyCrowd() throws IOException {
        for (int round = 0; round < 60; round++) {
            IntArrayList rows = new IntArrayList();
            int gaps = 1 + random.nextInt(2_000);
            for (int row = random.nextInt(50), count = 1 + random.nextInt(round % 2 == 0 ? 300 : 5_000);
                    count > 0;
                    count--) {
                rows.add(row);
                row += 1 + random.nextInt(random.nextInt(gaps) == 0 ? 100_000 : 3);
            }
            ByteBuffer written = written(out -> ColumnRows.write(rows, rows, null, out));
            ColumnRows column = new ColumnRows(written, 0, rows.size(), new PackedInts(written, 0, rows.size()), null);
            assertThat(column.end()).isEqualTo(written.limit() - Long.BYTES);
            int[] model = rows.toArray();
            for (int node = 0; node < model.length; node++) {
                assertThat(column.indexOf(model[node], node % ColumnRows.INDEX_MODULUS))
                        .isEqualTo(node);
                int row = random.nextInt(2 * model[node] + 1);
                int found = Arrays.binarySearch(model, row);
                assertThat(column.before(row)).isEqualTo(found < 0 ? -1 - found : found);
            }
        }
    }

    @Test
    void aSegmentWithLongColumnsAndSymbolsIsTrueToItsBlocks(@TempDir Path folder) {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load(
                    "d",
                    IntStream.range(0, 40_000)
                            .mapToObj(n -> "<e a='é" + n % 9_000 + "'>" + n + "</e>"
                                    + (n % 50 == 0 ? "<!--" + (" " + n).repeat(30) + "-->" : "\n"))
                            .collect(Collectors.joining("", "<r>", "</r>")));
            store.tidy();
            assertThat(store.<Integer>columns(Columns::stretchCount)).isEqualTo(1);
            assertThat(store.faults()).isEmpty();
        }
    }

    private interface Writing {
        void to(SegmentOutput out) throws IOException;
    }

    /** With the spare bytes that a segment's footer gives. */
    private static ByteBuffer written(Writing writing) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        writing.to(new SegmentOutput(bytes));
        bytes.write(new byte[Long.BYTES]);
        return ByteBuffer.wrap(bytes.toByteArray()).order(ByteOrder.LITTLE_ENDIAN);
    }

    private byte[] madeOf(List<byte[]> pieces) {
        ByteWriter value = new ByteWriter();
        for (int count = random.nextInt(12); count > 0; count--) {
            value.writeBytes(random.nextInt(20) == 0 ? bytes(1) : pieces.get(random.nextInt(pieces.size())));
        }
        return value.toByteArray();
    }

    private byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }
}
