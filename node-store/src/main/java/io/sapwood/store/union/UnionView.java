package io.sapwood.store.union;

import io.sapwood.model.catalog.Shards;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One collection's keys in the stores of its shards, as one store would have them. A key that names a partition, a document or
 * a serial is read in that shard alone, and other ranges are merged from all. So everything that reads a store reads this too.
 */
public final class UnionView implements View {
    record Member(Part part, Renumbering numbers) {}

    private final Shards shards;
    private final List<Member> members;
    private final PathDictionary paths;
    private boolean hasPaths;

    UnionView(Shards shards, List<Member> members, PathDictionary paths) {
        this.shards = shards;
        this.members = members;
        this.paths = paths;
    }

    /** With those of all parts. To be called before any summary is read. */
    public synchronized PathDictionary paths() {
        if (!hasPaths) {
            members.forEach(member -> member.numbers()
                    .catchUp(member.part().view(), shards.collection().id(), paths));
            hasPaths = true;
        }
        return paths;
    }

    @Override
    public byte @Nullable [] get(Family family, byte[] key) {
        if (Keys.typeOf(family, key) == 'C') {
            return counts(key);
        }
        List<Member> holders =
                Keys.typeOf(family, key) == 'H' ? of(shards.of(Keys.nameOfHead(key))) : holders(family, key);
        for (Member member : holders) {
            byte[] value = member.part().view().get(family, member.numbers().storedKey(family, key));
            if (value != null) {
                return member.numbers().value(family, key, value);
            }
        }
        return null;
    }

    @Override
    public Scan scan(Family family, byte[] from, byte[] to) {
        return new MergedScan(holders(family, from).stream()
                .<Scan>map(member -> new RenumberedScan(member, family, from, to))
                .toList());
    }

    @Override
    public void close() {}

    private List<Member> holders(Family family, byte[] key) {
        int serialAt = Keys.serialAt(family, key);
        if (serialAt >= 0) {
            long serial = new ByteReader(key, serialAt).readFixed(Keys.SERIAL_BYTES);
            return members.stream()
                    .filter(member -> member.numbers().hasSerial(serial))
                    .toList();
        }
        String document = Keys.documentOfPast(family, key);
        int partition = document != null ? shards.of(document) : Keys.partitionOf(family, key);
        return partition < 0 ? members : of(partition);
    }

    private List<Member> of(int partition) {
        return members.stream()
                .filter(member -> member.part().partition() == partition)
                .toList();
    }

    private byte[] counts(byte[] key) {
        long documents = 0;
        long nodes = 0;
        for (Member member : members) {
            byte[] record = member.part().view().get(Family.RECORDS, key);
            if (record != null) {
                ByteReader in = new ByteReader(record);
                documents += in.readVarint();
                nodes += in.readVarint();
            }
        }
        return new ByteWriter().writeVarint(documents).writeVarint(nodes).toByteArray();
    }

    private static final class RenumberedScan implements Scan {
        private final Renumbering numbers;
        private final Family family;
        private final Scan stored;

        RenumberedScan(Member member, Family family, byte[] from, byte[] to) {
            this.family = family;
            numbers = member.numbers();
            stored = member.part().view().scan(family, numbers.storedKey(family, from), numbers.storedKey(family, to));
        }

        @Override
        public boolean next() {
            return stored.next();
        }

        @Override
        public void skipTo(byte[] key) {
            stored.skipTo(numbers.storedKey(family, key));
        }

        @Override
        public byte[] key() {
            return numbers.key(family, stored.key());
        }

        @Override
        public byte[] value() {
            return numbers.value(family, stored.key(), stored.value());
        }

        @Override
        public void close() {
            stored.close();
        }
    }
}
