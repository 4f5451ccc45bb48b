package io.sapwood.ingest.xml;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;

/**
 * Counts what one parse reads and what its DTD adds to that. Woodstox holds a whole tag, comment or instruction
 * before it reports it, so their size is checked here, as they are read.
 */
final class Meter {
    /** Reading runs ahead of parsing by the buffers between them. */
    private static final int READ_AHEAD = 64 << 10;

    private final Limits limits;
    private long read;
    private long expanded;
    private long sinceEvent;

    Meter(Limits limits) {
        this.limits = limits;
    }

    void read(int bytes) {
        read += bytes;
        limits.check(Limit.DOCUMENT_BYTES, read);
        hold(bytes);
    }

    void expanded(int chars) {
        expanded += chars;
        limits.checkGrowth(Limit.EXPANSION_CHARS, Limit.EXPANSION_RATIO, read, expanded);
        hold(chars);
    }

    /** The parser has let go of what it held. */
    void event() {
        sinceEvent = 0;
    }

    private void hold(int more) {
        sinceEvent += more;
        limits.check(Limit.MARKUP_BYTES, sinceEvent - READ_AHEAD);
    }
}
