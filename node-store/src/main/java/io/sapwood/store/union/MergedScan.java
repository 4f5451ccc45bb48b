package io.sapwood.store.union;

import io.sapwood.store.rocks.View;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** The keys of several scans in order. No two of them have the same key. */
final class MergedScan implements View.Scan {
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Head(View.Scan scan, byte[] key) {}

    private final List<View.Scan> scans;
    private final PriorityQueue<Head> heads =
            new PriorityQueue<>(Comparator.comparing(Head::key, Arrays::compareUnsigned));
    private boolean started;

    MergedScan(List<View.Scan> scans) {
        this.scans = scans;
    }

    @Override
    public boolean next() {
        if (!started) {
            started = true;
            scans.forEach(this::advance);
        } else if (!heads.isEmpty()) {
            advance(heads.remove().scan());
        }
        return !heads.isEmpty();
    }

    private void advance(View.Scan scan) {
        if (scan.next()) {
            heads.add(new Head(scan, scan.key()));
        }
    }

    @Override
    public void skipTo(byte[] key) {
        scans.forEach(scan -> scan.skipTo(key));
        heads.clear();
        started = false;
    }

    @Override
    public byte[] key() {
        return heads.element().key();
    }

    @Override
    public byte[] value() {
        return heads.element().scan().value();
    }

    @Override
    public void close() {
        scans.forEach(View.Scan::close);
    }
}
