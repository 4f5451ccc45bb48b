package io.sapwood.store.posting;

import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Reads the postings of a collection, or of one of its documents, in one snapshot. A collection's postings include those
 * of generations that are not visible, which callers drop when they look up the serial.
 */
public final class Postings {
    private static final long EVERY_DOCUMENT = -1;

    private final View view;
    private final long collection;
    private final long serial;
    private final Supplier<PostingOverlay> overlay;

    public Postings(View view, long collection) {
        this(view, collection, () -> PostingOverlay.NONE);
    }

    /** As they were in the past. The overlay is asked for only when postings are read. */
    public Postings(View view, long collection, Supplier<PostingOverlay> overlay) {
        this(view, collection, EVERY_DOCUMENT, overlay);
    }

    private Postings(View view, long collection, long serial, Supplier<PostingOverlay> overlay) {
        this.view = view;
        this.collection = collection;
        this.serial = serial;
        this.overlay = overlay;
    }

    public Postings ofDocument(long documentSerial) {
        return new Postings(view, collection, documentSerial, overlay);
    }

    public PostingList term(byte[] term) {
        return range(term, term);
    }

    /** The postings of all terms that start with the prefix. */
    public PostingList prefix(byte[] prefix) {
        byte[] from = key(prefix).toByteArray();
        return read(from, Keys.after(from));
    }

    /** The postings of all terms from the first to the last, both included. */
    public PostingList range(byte[] first, byte[] last) {
        return read(
                key(first).writeByte(0).toByteArray(), key(last).writeByte(1).toByteArray());
    }

    /** Over the terms of the whole collection. The caller closes it. */
    public TermCursor terms() {
        return new TermCursor(view, collection, overlay.get());
    }

    /** Every stored chunk of the collection with its term, one at a time. */
    public void forEachChunk(BiConsumer<BytesRef, PostingList> action) {
        try (View.Scan scan = view.scan(Family.POSTINGS, Keys.collection(collection))) {
            while (scan.next()) {
                action.accept(TermCursor.termOf(scan.key()), new PostingList(List.of(scan.value()), serial));
            }
        }
    }

    private ByteWriter key(byte[] term) {
        return Keys.collection(collection).writeBytes(term);
    }

    private PostingList read(byte[] from, byte[] to) {
        PostingOverlay changes = overlay.get();
        if (changes.meets(from, to)) {
            Map<byte[], byte[]> byKey = new TreeMap<>(Arrays::compareUnsigned);
            scan(from, to, chunk -> byKey.put(chunk.key(), chunk.value()));
            changes.apply(from, to, byKey);
            return new PostingList(List.copyOf(byKey.values()), serial);
        }
        List<byte[]> chunks = new ArrayList<>();
        scan(from, to, chunk -> chunks.add(chunk.value()));
        return new PostingList(chunks, serial);
    }

    private void scan(byte[] from, byte[] to, Consumer<View.Scan> visitor) {
        try (View.Scan scan = view.scan(Family.POSTINGS, from, to)) {
            while (scan.next()) {
                byte[] elsewhere = serial == EVERY_DOCUMENT ? null : nextKeyOfDocument(scan.key());
                if (elsewhere == null) {
                    visitor.accept(scan);
                } else {
                    scan.skipTo(elsewhere);
                }
            }
        }
    }

    /** Null if the key's zone may hold the document; otherwise the least later key whose zone may. */
    private byte @Nullable [] nextKeyOfDocument(byte[] key) {
        Zone zone = Zone.ofKey(key);
        Zone wanted = Zone.first(zone.tier(), serial);
        if (zone.group() == wanted.group()) {
            return null;
        }
        ByteWriter term = new ByteWriter().writeBytes(key, 0, key.length - Zone.BYTES - 1);
        if (zone.group() < wanted.group()) {
            return wanted.appendTo(term).toByteArray();
        }
        return (zone.tier() + 1 < Zone.TIERS
                        ? Zone.first(zone.tier() + 1, serial).appendTo(term)
                        : term.writeByte(1))
                .toByteArray();
    }
}
