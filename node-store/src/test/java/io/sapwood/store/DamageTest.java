package io.sapwood.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.block.Block;
import io.sapwood.model.block.DocumentLabeler;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.fuzz.Fuzzer;
import io.sapwood.model.fuzz.Mutations;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damaged block images are refused by name, and damaged segments are built again. */
class DamageTest {
    private static final Settings SETTINGS = Settings.parse("{\"blockSize\": 24}");

    @Test
    void anImageWithBytesLostOrAddedIsABlockOrAClearError() {
        List<byte[]> images = new ArrayList<>();
        DocumentLabeler labeler = new DocumentLabeler(SETTINGS, block -> images.add(block.image()));
        TestXml.parse(new RandomXml(new Random(2)).document(300), labeler);
        labeler.finish();
        Fuzzer.run(30_000, images, DamageTest::readWhole, FormatException.class::isInstance);
    }

    @Test
    void aDamagedSegmentIsBuiltAgain(@TempDir Path folder) throws IOException {
        try (TestStore store = new TestStore(folder, SETTINGS, 500)) {
            store.load("d", "<r>" + new RandomXml(new Random(1)).fragment(600) + "<a n='1'>2</a>".repeat(400) + "</r>");
            store.tidy();
        }
        for (int seed = 0; seed < 40 * Fuzzer.ROUNDS; seed++) {
            Random random = new Random(seed);
            List<Path> segments;
            try (Stream<Path> files = Files.walk(folder.resolve("segments"))) {
                segments = files.filter(Files::isRegularFile).sorted().toList();
            }
            Path victim = segments.get(seed % segments.size());
            Files.write(victim, damaged(Files.readAllBytes(victim), random, seed % 4));
            try (TestStore store = new TestStore(folder, SETTINGS, 500)) {
                store.tidy();
                Boolean hasColumns = store.columns(columns -> true);
                assertThat(hasColumns).as("seed %d", seed).isTrue();
                assertThat(store.faults()).as("seed %d", seed).isEmpty();
            }
        }
    }

    /** A file's head and tail are read before its checksum can be, so they get damage of their own. */
    private static byte[] damaged(byte[] sound, Random random, int kind) {
        if (kind == 0) {
            return Arrays.copyOf(sound, random.nextInt(random.nextBoolean() ? 32 : sound.length));
        } else if (kind == 1) {
            return Mutations.of(sound, random);
        }
        byte[] bytes = sound.clone();
        int depth = random.nextInt(Math.min(48, bytes.length));
        bytes[kind == 2 ? depth : bytes.length - 1 - depth] ^= (byte) (1 + random.nextInt(255));
        return bytes;
    }

    private static void readWhole(byte[] image) {
        Block block = Block.decode(image);
        assertThat(block.rows()).hasSize(block.partitions().length);
        for (int row = 0; row < block.size(); row++) {
            assertThat(block.value(row))
                    .isEqualTo(block.toDraft().rows().get(row).value());
        }
    }
}
