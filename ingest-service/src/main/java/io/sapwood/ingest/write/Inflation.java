package io.sapwood.ingest.write;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;
import java.util.zip.GZIPInputStream;

/** Refuses the data of one request once it has grown out of all proportion to the bytes that were sent. */
public final class Inflation {
    private static final int BUFFER_BYTES = 16 << 10;

    private final Limits limits;
    private final InputStream sent;
    private long sentBytes;

    public Inflation(Limits limits, InputStream body) {
        this.limits = limits;
        sent = new Counted(body, total -> sentBytes = total);
    }

    /** The body as it was sent. */
    public InputStream sent() {
        return sent;
    }

    /** The body, taken as gzip. */
    public InputStream gunzipped() throws IOException {
        return watch(new GZIPInputStream(sent, BUFFER_BYTES));
    }

    /** Puts under the limit a stream that was decompressed from the body, in however many steps. */
    InputStream watch(InputStream inflated) {
        return new Counted(
                inflated, total -> limits.checkGrowth(Limit.INFLATION_BYTES, Limit.INFLATION_RATIO, sentBytes, total));
    }

    private static final class Counted extends BlockInputStream {
        private final InputStream in;
        private final LongConsumer onTotal;
        private long total;

        Counted(InputStream in, LongConsumer onTotal) {
            this.in = in;
            this.onTotal = onTotal;
        }

        @Override
        public int read(byte[] target, int offset, int length) throws IOException {
            int count = in.read(target, offset, length);
            total += Math.max(count, 0);
            onTotal.accept(total);
            return count;
        }

        /** GZIPInputStream looks for a further member only if this is positive, and copes if there is none. */
        @Override
        public int available() {
            return 1;
        }
    }
}
