package io.sapwood.store;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import io.sapwood.store.rocks.Database;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.StoreBatch;
import io.sapwood.store.rocks.View;
import java.util.Arrays;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The record that says which layout a store has, and which log it copies. */
final class StoreFormat {
    private static final Logger LOG = LoggerFactory.getLogger(StoreFormat.class);

    /** Format 3 adds the keys of history. */
    static final int FORMAT = 3;

    /** Format 2 splits words differently, so a store of format 1 is rebuilt from the log. */
    private static final int LEAST_USABLE = 2;

    private StoreFormat() {}

    /** Empties a store that is torn, has format 1 or copies another log. Throws {@link FormatException.TooNew} for a later format. */
    static void establish(Database database, String logId) {
        byte[] wanted = record(FORMAT, logId);
        byte[] found = database.latest().get(Family.RECORDS, Keys.format());
        if (found != null) {
            FormatException.checkVersion("The store", new ByteReader(found).readVarint(), FORMAT);
        }
        boolean torn;
        try (View.Scan marks = database.latest().scan(Family.RECORDS, Keys.torn())) {
            torn = marks.next();
        }
        if (torn || !Arrays.equals(found, wanted)) {
            try (StoreBatch batch = database.batch()) {
                if (found != null && (torn || !Arrays.equals(found, record(LEAST_USABLE, logId)))) {
                    LOG.warn(
                            "The store is being rebuilt, as it {}",
                            torn
                                    ? "was stopped in a write"
                                    : new ByteReader(found).readVarint() < LEAST_USABLE
                                            ? "has the indexes of an earlier release"
                                            : "copied another log, or other collections");
                    batch.deleteRange(new byte[] {0}, new byte[] {2});
                }
                batch.set(Family.RECORDS, Keys.format(), wanted);
                batch.commit();
            }
        }
    }

    private static byte[] record(int format, String logId) {
        return new ByteWriter().writeVarint(format).writeString(logId).toByteArray();
    }
}
