package io.sapwood.store;

import com.google.protobuf.ByteString;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.signature.Signature;
import java.util.Arrays;

/** The store's record of one generation of a document, visible or not. */
final class Generation {
    final long serial;
    long blocks;

    /** Covers every block that the generation has had; a delete takes no bits away. */
    final long[] signature = Signature.empty();

    Generation(long serial) {
        this.serial = serial;
    }

    static Generation decode(byte[] record) {
        ByteReader in = new ByteReader(record);
        Generation generation = new Generation(in.readVarint());
        generation.blocks = in.readVarint();
        Arrays.setAll(generation.signature, word -> in.readFixed(Long.BYTES));
        return generation;
    }

    byte[] encode() {
        return new ByteWriter()
                .writeVarint(serial)
                .writeVarint(blocks)
                .writeBytes(signatureBytes().toByteArray())
                .toByteArray();
    }

    ByteString signatureBytes() {
        ByteWriter out = new ByteWriter();
        Arrays.stream(signature).forEach(word -> out.writeFixed(word, Long.BYTES));
        return out.toByteString();
    }
}
