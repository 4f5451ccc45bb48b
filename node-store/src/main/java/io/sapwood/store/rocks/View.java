package io.sapwood.store.rocks;

import io.sapwood.model.codec.ByteWriter;
import org.jspecify.annotations.Nullable;

/** Reads one state of a store's {@linkplain Keys keys}. Safe for any thread until closed. */
public interface View extends AutoCloseable {
    byte @Nullable [] get(Family family, byte[] key);

    /** The keys from {@code from} up to, but without, {@code to}. */
    Scan scan(Family family, byte[] from, byte[] to);

    default Scan scan(Family family, ByteWriter prefix) {
        byte[] from = prefix.toByteArray();
        return scan(family, from, Keys.after(from));
    }

    @Override
    void close();

    /** A cursor that starts before its first key. For one thread. */
    interface Scan extends AutoCloseable {
        boolean next();

        /** Makes {@link #next} go to the first key at or after this one. */
        void skipTo(byte[] key);

        byte[] key();

        byte[] value();

        @Override
        void close();
    }
}
