package io.sapwood.store.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.signature.Signature;
import java.util.Arrays;
import java.util.Comparator;

/**
 * What the store knows of a visible document without opening it.
 *
 * @param serial the store's number for the generation that the head names
 */
public record DocumentEntry(DocumentKey key, long serial, DocumentHead head, ByteString signature) {
    /** The order of documents: that of their names' code points. */
    public static final Comparator<String> NAME_ORDER =
            (first, second) -> Arrays.compareUnsigned(first.getBytes(UTF_8), second.getBytes(UTF_8));

    private static final ByteString ANY_PATHS = ByteString.fromHex("ff".repeat(Signature.BITS / Byte.SIZE));

    public String name() {
        return key.name();
    }

    /** False only if no node of the document lies on one of the paths. */
    public boolean mayHold(PathSet paths) {
        return paths.mayBeIn(signatureWords());
    }

    /** The entry of a version that the store has not seen, or no longer shows, and so may hold any path. */
    public static DocumentEntry unsigned(DocumentKey key, long serial, DocumentHead head) {
        return new DocumentEntry(key, serial, head, ANY_PATHS);
    }

    public long[] signatureWords() {
        long[] words = Signature.empty();
        signature.asReadOnlyByteBuffer().asLongBuffer().get(words);
        return words;
    }

    /** The serial, the signature, and then the head. */
    public byte[] encode() {
        return new ByteWriter(128)
                .writeVarint(serial)
                .writeBytes(signature.toByteArray())
                .writeBytes(head.toByteArray())
                .toByteArray();
    }

    public static DocumentEntry decode(DocumentKey key, byte[] record) {
        ByteReader in = new ByteReader(record);
        long serial = in.readVarint();
        ByteString signature =
                ByteString.copyFrom(record, in.skip(Signature.BITS / Byte.SIZE), Signature.BITS / Byte.SIZE);
        try {
            return new DocumentEntry(
                    key, serial, DocumentHead.parser().parseFrom(record, in.position(), in.remaining()), signature);
        } catch (InvalidProtocolBufferException e) {
            throw new FormatException.Corrupt("The stored head of " + key.name() + " is malformed: " + e.getMessage());
        }
    }
}
