package io.sapwood.labeling.write;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.wire.Update;

/**
 * A request that arrives as several events. It lives in memory only: after a restart its next event is refused, and what
 * it had staged is swept.
 */
abstract sealed class Upload implements AutoCloseable permits IncomingDocument, Upload.Parts {
    final DocumentKey document;
    long lastEventMs;
    private int nextSequence;

    Upload(DocumentKey document) {
        this.document = document;
    }

    /** Whether this is the event that comes next. */
    boolean advance(int sequence, long nowMs) {
        lastEventMs = nowMs;
        return sequence == nextSequence++;
    }

    /** Makes the last event the next one again. */
    void stepBack() {
        nextSequence--;
    }

    @Override
    public void close() {}

    /** An update that is larger than a record. */
    static final class Parts extends Upload {
        private ByteString bytes = ByteString.EMPTY;

        Parts(DocumentKey document) {
            super(document);
        }

        void add(ByteString part) {
            bytes = bytes.concat(part);
        }

        Update finish() {
            try {
                return Update.parseFrom(bytes);
            } catch (InvalidProtocolBufferException e) {
                throw new FormatException.Corrupt("The parts of an update do not add up: " + e.getMessage());
            }
        }
    }
}
