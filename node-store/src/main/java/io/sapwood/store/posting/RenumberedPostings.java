package io.sapwood.store.posting;

import io.sapwood.model.codec.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Postings as another store would have them, whose serials are greater by a shift. That is a multiple of 2<sup>18</sup>. */
public final class RenumberedPostings {
    private RenumberedPostings() {}

    public static byte[] key(byte[] key, long shift) {
        Zone zone = Zone.ofKey(key);
        return new Zone(
                        zone.tier(),
                        zone.group() + Zone.first(zone.tier(), shift).group(),
                        zone.range())
                .appendTo(termOf(key))
                .toByteArray();
    }

    /**
     * Where a scan before the shift has to start, to give the keys from this one on after it.
     *
     * @param termEnd where the key's term ends. A zone may or may not follow.
     * @param limit is above all serials before the shift
     */
    public static byte[] ceilingBefore(byte[] key, int termEnd, long shift, long limit) {
        if (key.length != termEnd + 1 + Zone.BYTES) {
            return key;
        }
        Zone zone = Zone.ofKey(key);
        long group = zone.group() - Zone.first(zone.tier(), shift).group();
        Zone ceiling = group < 0
                ? Zone.first(zone.tier(), 0)
                : new Zone(
                        zone.tier(),
                        Math.min(group, Zone.first(zone.tier(), limit).group()),
                        zone.range());
        return ceiling.appendTo(termOf(key)).toByteArray();
    }

    /** With each payload replaced by its entry in the array, if there is one. */
    public static byte[] chunk(byte[] chunk, long shift, int @Nullable [] payloads) {
        ByteWriter out = new ByteWriter(2 * chunk.length);
        PostingRuns.forEachRun(chunk, (serial, count, same, from, to) -> {
            byte[] groups =
                    payloads == null ? Arrays.copyOfRange(chunk, from, to) : withPayloads(chunk, from, to, payloads);
            out.writeVarint((serial + shift) * 2 + 1)
                    .writeVarint(count)
                    .writeVarint(groups.length)
                    .writeBytes(groups);
        });
        return out.toByteArray();
    }

    /** Makes a group of each posting. */
    private static byte[] withPayloads(byte[] chunk, int from, int to, int[] payloads) {
        ByteWriter out = new ByteWriter(2 * (to - from));
        PostingRuns.decodeGroups(0, chunk, from, to, new PostingVisitor() {
            private long tag;
            private long lastTag;
            private long lastNode;

            @Override
            public boolean enter(long serial, long groupTag) {
                tag = groupTag;
                return true;
            }

            @Override
            public void posting(long node, int payload) {
                out.writeSigned(tag - lastTag).writeSigned(node - lastNode).writeVarint(2L * payloads[payload]);
                lastTag = tag;
                lastNode = node;
            }
        });
        return out.toByteArray();
    }

    private static ByteWriter termOf(byte[] key) {
        return new ByteWriter().writeBytes(key, 0, key.length - Zone.BYTES - 1);
    }
}
