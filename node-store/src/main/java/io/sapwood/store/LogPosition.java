package io.sapwood.store;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;

/**
 * How far a store has followed one partition of the label changes.
 *
 * @param offset the next record to read
 * @param events the count in the last checkpoint
 * @param atMs when the store got here
 */
public record LogPosition(int partition, long offset, long events, long atMs) {
    public static LogPosition start(int partition) {
        return new LogPosition(partition, 0, 0, 0);
    }

    byte[] encode() {
        return new ByteWriter()
                .writeVarint(partition)
                .writeVarint(offset)
                .writeVarint(events)
                .writeVarint(atMs)
                .toByteArray();
    }

    static LogPosition decode(byte[] record) {
        ByteReader in = new ByteReader(record);
        return new LogPosition(in.readInt(), in.readVarint(), in.readVarint(), in.readVarint());
    }
}
