package io.sapwood.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.wire.Horizon;
import io.sapwood.model.wire.Stamp;
import io.sapwood.model.wire.Step;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.DocumentEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;

/** The steps of one collection in one partition, in one snapshot. Those up to its horizon are only waiting to be swept. */
public final class History {
    private final long collection;
    private final int partition;
    private final View view;

    /** A step's entry in the timeline. */
    public record Write(String document, long version, long events, long timeMs) {
        private static final int EVENTS_AT = Keys.COLLECTION_BYTES + 1 + Keys.PARTITION_BYTES;
        private static final int NAME_AT = EVENTS_AT + Long.BYTES;

        byte[] key(long collection, int partition) {
            return Keys.timeline(collection, partition, events)
                    .writeBytes(document.getBytes(UTF_8))
                    .toByteArray();
        }

        byte[] value() {
            return new ByteWriter().writeVarint(version).writeVarint(timeMs).toByteArray();
        }

        private static Write decode(byte[] key, byte[] value) {
            ByteReader in = new ByteReader(value);
            return new Write(
                    new String(key, NAME_AT, key.length - NAME_AT, UTF_8),
                    in.readVarint(),
                    new ByteReader(key, EVENTS_AT).readFixed(Long.BYTES),
                    in.readVarint());
        }
    }

    History(long collection, int partition, View view) {
        this.collection = collection;
        this.partition = partition;
        this.view = view;
    }

    /** Empty while no history is kept. */
    public Optional<Horizon> horizon() {
        return read(Horizon.parser(), Keys.Owned.HORIZON.key(key(""), partition));
    }

    /** Where a history can start that has no step yet: at the last write. Empty if the heads do not tell which that was. */
    public Optional<Horizon> lastWrite() {
        Stamp last = Stamp.getDefaultInstance();
        try (View.Scan deletions = view.scan(Family.RECORDS, Keys.Owned.DELETION.all(collection, partition));
                View.Scan generations = view.scan(Family.RECORDS, Keys.Owned.GENERATION.all(collection, partition))) {
            if (deletions.next()) {
                return Optional.empty();
            }
            while (generations.next()) {
                DocumentKey document = Keys.Owned.document(generations.key());
                byte[] record = view.get(Family.RECORDS, Keys.head(collection, document.name()));
                Stamp stamp = record == null
                        ? last
                        : DocumentEntry.decode(document, record).head().getStamp();
                if (record != null && stamp.getEvents() == 0) {
                    return Optional.empty();
                }
                last = stamp.getEvents() > last.getEvents() ? stamp : last;
            }
        }
        return Optional.of(Horizon.newBuilder()
                .setEvents(last.getEvents())
                .setTimeMs(last.getTimeMs())
                .build());
    }

    /** The write that made a version. */
    public Optional<Step> step(String document, long version) {
        return read(Step.parser(), Keys.Owned.STEP.key(key(document), partition, version));
    }

    /** The version that a document's first step after this version has made. */
    public OptionalLong stepAfter(String document, long version) {
        try (View.Scan scan = view.scan(
                Family.RECORDS,
                Keys.Owned.STEP.key(key(document), partition, version + 1),
                Keys.Owned.STEP.key(key(document), partition, Long.MAX_VALUE))) {
            return scan.next()
                    ? OptionalLong.of(Keys.Owned.rest(scan.key()).readFixed(Long.BYTES))
                    : OptionalLong.empty();
        }
    }

    /** Visits, in their order, the writes that come after so many node events, for as long as the visitor says. */
    public void forEachAfter(long events, Predicate<Write> visitor) {
        try (View.Scan scan = view.scan(
                Family.RECORDS,
                Keys.timeline(collection, partition, events + 1).toByteArray(),
                Keys.timeline(collection, partition, Long.MAX_VALUE).toByteArray())) {
            for (boolean goesOn = true; goesOn && scan.next(); ) {
                goesOn = visitor.test(Write.decode(scan.key(), scan.value()));
            }
        }
    }

    public Optional<Write> firstAfter(long events) {
        List<Write> first = new ArrayList<>(1);
        forEachAfter(events, write -> !first.add(write));
        return first.stream().findAny();
    }

    /** The count of node events at the last write up to a time, which lies between two counts. */
    public long eventsAt(long timeMs, long least, long most) {
        long low = least;
        for (long high = most; low < high; ) {
            long middle = (low + high) >>> 1;
            Optional<Write> next = firstAfter(middle).filter(write -> write.timeMs() <= timeMs);
            low = next.isPresent() ? next.get().events() : low;
            high = next.isPresent() ? high : middle;
        }
        return low;
    }

    static <M> M parse(Parser<M> parser, byte[] record) {
        try {
            return parser.parseFrom(record);
        } catch (InvalidProtocolBufferException e) {
            throw new FormatException.Corrupt("A stored record of history is malformed: " + e.getMessage());
        }
    }

    private <M> Optional<M> read(Parser<M> parser, byte[] key) {
        return Optional.ofNullable(view.get(Family.RECORDS, key)).map(record -> parse(parser, record));
    }

    private DocumentKey key(String document) {
        return new DocumentKey(collection, document);
    }
}
