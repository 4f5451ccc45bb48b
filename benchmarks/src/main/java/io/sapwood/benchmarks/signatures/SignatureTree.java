package io.sapwood.benchmarks.signatures;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Signatures in a binary tree that branches on their bits. A match takes only the 1 branch where the query has a 1, and
 * both elsewhere.
 *
 * <p>The trie has a node for every bit. It was meant to have a processor at each; on one core the fair equivalent is to
 * follow only the branches that still match. The Patricia tree leaves out the nodes that do not branch, and so has to test
 * the whole signature at each leaf.
 */
final class SignatureTree {
    private static final int NO_NODE = -1;
    private static final int LEAF = -1;

    private final List<long[]> signatures;
    private final int bits;
    private final boolean patricia;

    /** The signatures' numbers in the order of the leaves. */
    private final int[] order;

    /** The signatures in the same order, end to end, so that a match reads them forward. */
    private final long[] words;

    /** Three ints a node, in preorder: its bit and its two children, or {@link #LEAF} and a range of {@link #order}. */
    private int[] nodes = new int[48];

    private int used;

    private SignatureTree(List<long[]> signatures, int bits, boolean patricia) {
        this.signatures = signatures;
        this.bits = bits;
        this.patricia = patricia;
        order = IntStream.range(0, signatures.size()).toArray();
        build(0, order.length, 0);
        words = IntStream.of(order)
                .mapToObj(signatures::get)
                .flatMapToLong(LongStream::of)
                .toArray();
    }

    static SignatureTree trie(List<long[]> signatures, int bits) {
        return new SignatureTree(signatures, bits, false);
    }

    static SignatureTree patricia(List<long[]> signatures, int bits) {
        return new SignatureTree(signatures, bits, true);
    }

    /** The signatures, numbered as they were given, that have every bit of the query. */
    BitSet matching(long[] query) {
        BitSet matches = new BitSet(order.length);
        collect(0, query, matches);
        return matches;
    }

    private void collect(int root, long[] query, BitSet matches) {
        for (int node = root; node != NO_NODE; node = nodes[node + 2]) {
            if (nodes[node] == LEAF) {
                if (!patricia || covers(nodes[node + 1], query)) {
                    for (int i = nodes[node + 1]; i < nodes[node + 2]; i++) {
                        matches.set(order[i]);
                    }
                }
                return;
            }
            if (nodes[node + 1] != NO_NODE && !has(query, nodes[node])) {
                collect(nodes[node + 1], query, matches);
            }
        }
    }

    private boolean covers(int index, long[] query) {
        for (int word = 0; word < query.length; word++) {
            if ((query[word] & ~words[index * query.length + word]) != 0) {
                return false;
            }
        }
        return true;
    }

    /** The subtree for a range of {@link #order} whose signatures agree before this bit. */
    private int build(int from, int to, int bit) {
        if (from == to) {
            return NO_NODE;
        }
        if (bit == bits || (patricia && to - from == 1)) {
            return fill(allocate(), LEAF, from, to);
        }
        int ones = partition(from, to, bit);
        if (patricia && (ones == from || ones == to)) {
            return build(from, to, bit + 1);
        }
        return fill(allocate(), bit, build(from, ones, bit + 1), build(ones, to, bit + 1));
    }

    /** Moves the signatures that have the bit to the end of the range, and returns where they start. */
    private int partition(int from, int to, int bit) {
        int ones = from;
        for (int i = from; i < to; i++) {
            int signature = order[i];
            if (!has(signatures.get(signature), bit)) {
                order[i] = order[ones];
                order[ones++] = signature;
            }
        }
        return ones;
    }

    private int allocate() {
        if (used == nodes.length) {
            nodes = Arrays.copyOf(nodes, 2 * used);
        }
        used += 3;
        return used - 3;
    }

    private int fill(int node, int bit, int first, int second) {
        nodes[node] = bit;
        nodes[node + 1] = first;
        nodes[node + 2] = second;
        return node;
    }

    private static boolean has(long[] signature, int bit) {
        return (signature[bit >> 6] & 1L << bit) != 0;
    }
}
