package io.sapwood.store;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import java.util.HashMap;
import java.util.Map;

/**
 * How far a store has followed one partition of the label changes.
 *
 * @param offset the next record to read
 * @param events the count in the last checkpoint
 * @param noticesFrom the count from which on the store has met every checkpoint, and so every notice
 * @param atMs when the store got here
 * @param held by collection, the offset from which on its writes are counted but have not been applied
 */
public record LogPosition(int partition, long offset, long events, long noticesFrom, long atMs, Map<Long, Long> held) {
    public LogPosition(int partition, long offset, long events, long noticesFrom, long atMs) {
        this(partition, offset, events, noticesFrom, atMs, Map.of());
    }

    public static LogPosition start(int partition) {
        return new LogPosition(partition, 0, 0, 0, 0);
    }

    /** How far a view has come. */
    public static LogPosition in(View view, int partition) {
        byte[] record = view.get(Family.RECORDS, Keys.position(partition));
        return record == null ? start(partition) : decode(record);
    }

    /** The offset of the first node event that a labeler still needs. */
    public long firstNeeded() {
        return held.values().stream().reduce(events, Math::min);
    }

    byte[] encode() {
        ByteWriter out = new ByteWriter()
                .writeVarint(partition)
                .writeVarint(offset)
                .writeVarint(events)
                .writeVarint(noticesFrom)
                .writeVarint(atMs);
        held.forEach((collection, from) -> out.writeVarint(collection).writeVarint(from));
        return out.toByteArray();
    }

    static LogPosition decode(byte[] record) {
        ByteReader in = new ByteReader(record);
        Map<Long, Long> held = new HashMap<>();
        LogPosition position =
                new LogPosition(in.readInt(), in.readVarint(), in.readVarint(), in.readVarint(), in.readVarint(), held);
        while (in.position() < record.length) {
            held.put(in.readVarint(), in.readVarint());
        }
        return position;
    }
}
