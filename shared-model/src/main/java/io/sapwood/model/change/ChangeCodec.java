package io.sapwood.model.change;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import io.sapwood.model.block.Block;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.Commit;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.Horizon;
import io.sapwood.model.wire.Receipt;
import io.sapwood.model.wire.Step;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Label changes as Kafka records. One instance reads one partition.
 *
 * <pre>
 * key                                                                value, or none to delete
 * format 'B' collection document generation(8 bytes) number part     parts, then a piece of the block's image
 * format 'H' collection document                                     DocumentHead
 * format 'R' collection document idempotency key                     Receipt
 * 2      'V' collection document                                     the version of its deletion, a varint
 * 3      'P' collection document version generation number part      as 'B', of an image that is kept for history
 * 3      'S' collection document version                             Step
 * 3      'Z' collection, and an empty name                           Horizon
 * format 'C'                                                         Commit
 * </pre>
 *
 * <p>Each key starts with the first format that had its kind, which is 1 unless shown. An image too large for one record is sent as parts n-1 down to 0, at consecutive offsets.
 */
public final class ChangeCodec {
    private static final int FIRST_FORMAT = 1;
    private static final int FORMAT = 3;
    private static final int PART_BYTES = Topics.MAX_RECORD_BYTES / 2;

    private final Deque<byte[]> parts = new ArrayDeque<>();
    private long firstPartOffset;

    public interface RecordSink {
        void send(byte[] key, byte @Nullable [] value);
    }

    public static void encode(Change change, RecordSink out) {
        if (change instanceof Change.OfBlock block) {
            encodeBlock(key('B', block.document()).toByteArray(), block, out);
        } else if (change instanceof Change.OfPastBlock past) {
            encodeBlock(key('P', past.document()).writeVarint(past.version()).toByteArray(), past.image(), out);
        } else if (change instanceof Change.OfStep step) {
            out.send(key('S', step.document()).writeVarint(step.version()).toByteArray(), bytesOf(step.step()));
        } else if (change instanceof Change.OfHorizon horizon) {
            out.send(key('Z', horizon.document()).toByteArray(), bytesOf(horizon.horizon()));
        } else if (change instanceof Change.OfHead head) {
            out.send(key('H', head.document()).toByteArray(), bytesOf(head.head()));
        } else if (change instanceof Change.OfReceipt receipt) {
            out.send(
                    key('R', receipt.document())
                            .writeString(receipt.idempotencyKey())
                            .toByteArray(),
                    bytesOf(receipt.receipt()));
        } else if (change instanceof Change.OfDeletion deletion) {
            out.send(
                    key('V', deletion.document()).toByteArray(),
                    deletion.version() == 0
                            ? null
                            : new ByteWriter().writeVarint(deletion.version()).toByteArray());
        } else if (change instanceof Change.Checkpoint checkpoint) {
            out.send(new byte[] {FIRST_FORMAT, 'C'}, checkpoint.commit().toByteArray());
        }
    }

    private static byte @Nullable [] bytesOf(@Nullable MessageLite message) {
        return message == null ? null : message.toByteArray();
    }

    private static void encodeBlock(byte[] keyStart, Change.OfBlock change, RecordSink out) {
        Block block = change.block();
        byte[] image = block == null ? new byte[0] : block.image();
        int count = partsOf(image.length);
        for (int part = Math.max(1, Math.max(count, partsOf(change.replacedBytes()))) - 1; part >= 0; part--) {
            byte[] key = new ByteWriter()
                    .writeBytes(keyStart)
                    .writeFixed(change.generation(), Long.BYTES)
                    .writeVarint(change.number())
                    .writeVarint(part)
                    .toByteArray();
            int length = Math.min(PART_BYTES, image.length - part * PART_BYTES);
            out.send(
                    key,
                    part >= count
                            ? null
                            : new ByteWriter(length + 10)
                                    .writeVarint(count)
                                    .writeBytes(image, part * PART_BYTES, length)
                                    .toByteArray());
        }
    }

    private static int partsOf(int bytes) {
        return (int) ((bytes + (PART_BYTES - 1L)) / PART_BYTES);
    }

    private static ByteWriter key(char type, DocumentKey document) {
        return new ByteWriter()
                .writeByte(
                        switch (type) {
                            case 'V' -> 2;
                            case 'P', 'S', 'Z' -> 3;
                            default -> FIRST_FORMAT;
                        })
                .writeByte(type)
                .writeVarint(document.collection())
                .writeString(document.name());
    }

    /** The change that this record completes, if any. Throws {@link FormatException} if it cannot be read. */
    public @Nullable Change decode(long offset, byte[] key, byte @Nullable [] value) {
        ByteReader in = new ByteReader(key);
        FormatException.checkVersion("A label change", in.readByte(), FORMAT);
        int type = in.readByte();
        if (offset != firstPartOffset + parts.size()) {
            parts.clear();
        }
        try {
            if (type == 'C') {
                return value == null ? null : new Change.Checkpoint(Commit.parseFrom(value));
            }
            DocumentKey document = new DocumentKey(in.readVarint(), in.readString());
            return switch (type) {
                case 'B' -> decodeBlock(offset, document, in, value);
                case 'H' -> new Change.OfHead(document, value == null ? null : DocumentHead.parseFrom(value));
                case 'R' ->
                    new Change.OfReceipt(document, in.readString(), value == null ? null : Receipt.parseFrom(value));
                case 'V' -> new Change.OfDeletion(document, value == null ? 0 : new ByteReader(value).readVarint());
                case 'P' -> past(in.readVarint(), decodeBlock(offset, document, in, value));
                case 'S' -> new Change.OfStep(document, in.readVarint(), value == null ? null : Step.parseFrom(value));
                case 'Z' ->
                    new Change.OfHorizon(document.collection(), value == null ? null : Horizon.parseFrom(value));
                default ->
                    throw new FormatException.Corrupt("Label change " + offset + " has the unknown type " + type);
            };
        } catch (InvalidProtocolBufferException e) {
            throw new FormatException.Corrupt("Label change " + offset + " is malformed: " + e.getMessage());
        }
    }

    private static @Nullable Change past(long version, Change.@Nullable OfBlock image) {
        return image == null ? null : new Change.OfPastBlock(version, image);
    }

    /** Where a new reader must start so as to miss nothing, if this one has read everything before {@code next}. */
    public long resumeAt(long next) {
        return parts.isEmpty() ? next : firstPartOffset;
    }

    private Change.@Nullable OfBlock decodeBlock(
            long offset, DocumentKey document, ByteReader key, byte @Nullable [] value) {
        long generation = key.readFixed(Long.BYTES);
        int number = key.readInt();
        int part = key.readInt();
        if (value == null) {
            return part == 0 ? new Change.OfBlock(document, generation, number, null, 0) : null;
        }
        ByteReader in = new ByteReader(value);
        int count = in.readInt();
        if (part == count - 1) {
            parts.clear();
            firstPartOffset = offset;
        }
        if (parts.size() != count - 1 - part) {
            // Compaction took a part, so a newer image of the block lies ahead.
            parts.clear();
            return null;
        }
        parts.push(Arrays.copyOfRange(value, in.position(), value.length));
        if (part > 0) {
            return null;
        }
        ByteBuffer image = ByteBuffer.allocate(
                parts.stream().mapToInt(piece -> piece.length).sum());
        parts.forEach(image::put);
        parts.clear();
        return new Change.OfBlock(document, generation, number, Block.decode(image.array()), 0);
    }
}
