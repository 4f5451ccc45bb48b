package io.sapwood.store;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;

/**
 * How far a store has followed one partition of the label changes.
 *
 * @param offset the next record to read
 * @param events the count in the last checkpoint
 * @param noticesFrom the count from which on the store has met every checkpoint, and so every notice
 * @param atMs when the store got here
 */
public record LogPosition(int partition, long offset, long events, long noticesFrom, long atMs) {
    public static LogPosition start(int partition) {
        return new LogPosition(partition, 0, 0, 0, 0);
    }

    byte[] encode() {
        return new ByteWriter()
                .writeVarint(partition)
                .writeVarint(offset)
                .writeVarint(events)
                .writeVarint(noticesFrom)
                .writeVarint(atMs)
                .toByteArray();
    }

    static LogPosition decode(byte[] record) {
        ByteReader in = new ByteReader(record);
        return new LogPosition(in.readInt(), in.readVarint(), in.readVarint(), in.readVarint(), in.readVarint());
    }
}
