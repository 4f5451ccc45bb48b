package io.sapwood.model.change;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.block.Anchor;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.BlockDraft;
import io.sapwood.model.block.Partitioning;
import io.sapwood.model.block.Row;
import io.sapwood.model.block.Seam;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.log.Topics;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.Commit;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.Receipt;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ChangeCodecTest {
    private static final DocumentKey KEY = new DocumentKey(3, "a/水.xml");

    private record Sent(byte[] key, byte[] value) {}

    @Test
    void everyKindOfChangeComesBack() {
        List<Change> changes = smallChanges();
        assertThat(decode(encode(changes))).isEqualTo(changes);
    }

    @Test
    void aBlockLargerThanARecordGoesInPartsThatAllGetTombstones() {
        Block block = blockWithText(Topics.MAX_RECORD_BYTES + 1);
        List<Sent> parts = encode(List.of(Change.OfBlock.added(KEY, -5, block)));
        assertThat(parts).hasSize(3).allMatch(part -> part.value().length < Topics.MAX_RECORD_BYTES);
        assertThat(Arrays.equals(((Change.OfBlock) decode(parts).get(0)).block().image(), block.image()))
                .isTrue();
        assertThat(decode(parts.subList(1, 3)))
                .as("after compaction took a part")
                .isEmpty();

        List<Sent> shrunk = encode(List.of(new Change.OfBlock(KEY, -5, 0, blockWithText(1), block.image().length)));
        assertThat(shrunk)
                .map(Sent::key)
                .containsExactlyElementsOf(parts.stream().map(Sent::key).toList());
        assertThat(shrunk).map(part -> part.value() == null).containsExactly(true, true, false);
        assertThat(decode(shrunk)).hasSize(1);
    }

    @Test
    void aDamagedRecordIsAChangeOrAClearError() {
        Random random = new Random(3);
        List<Sent> records = new ArrayList<>(encode(smallChanges()));
        records.addAll(encode(List.of(Change.OfBlock.added(KEY, 1, blockWithText(5)))));
        int refused = 0;
        for (int i = 0; i < 20_000; i++) {
            Sent record = records.get(random.nextInt(records.size()));
            Sent copy = new Sent(
                    record.key().clone(),
                    record.value() == null ? null : record.value().clone());
            byte[] victim = copy.value() == null || random.nextBoolean() ? copy.key() : copy.value();
            victim[random.nextInt(victim.length)] = (byte) random.nextInt(256);
            try {
                decode(List.of(copy));
            } catch (FormatException e) {
                refused++;
            }
        }
        assertThat(refused).isBetween(1_000, 19_000);
    }

    private static List<Change> smallChanges() {
        return List.of(
                new Change.OfBlock(KEY, Long.MIN_VALUE, 9, null, 0),
                new Change.OfHead(KEY, DocumentHead.newBuilder().setVersion(4).build()),
                new Change.OfHead(KEY, null),
                new Change.OfReceipt(
                        KEY, "key", Receipt.newBuilder().setWrittenAtMs(5).build()),
                new Change.OfReceipt(KEY, "key", null),
                new Change.OfDeletion(KEY, 300),
                new Change.OfDeletion(KEY, 0),
                new Change.Checkpoint(Commit.newBuilder().setEvents(77).build()));
    }

    private static Block blockWithText(int length) {
        Row comment = Row.leaf(NodeKind.COMMENT, 0, 1, Name.NONE, "x".repeat(length));
        return new BlockDraft(0, Block.NONE, Anchor.DOCUMENT, new Partitioning(0, 1), Seam.NONE, List.of(comment))
                .toBlock();
    }

    private static List<Sent> encode(List<Change> changes) {
        List<Sent> records = new ArrayList<>();
        changes.forEach(change -> ChangeCodec.encode(change, (key, value) -> records.add(new Sent(key, value))));
        return records;
    }

    private static List<Change> decode(List<Sent> records) {
        ChangeCodec codec = new ChangeCodec();
        return IntStream.range(0, records.size())
                .mapToObj(offset -> codec.decode(
                        offset, records.get(offset).key(), records.get(offset).value()))
                .filter(Objects::nonNull)
                .toList();
    }
}
