package io.sapwood.store.path;

import com.carrotsearch.hppc.LongIntHashMap;
import io.sapwood.model.block.Block;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.signature.Signature;
import io.sapwood.store.signature.SlicedSignatures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/**
 * Numbers the expanded names and the root-to-node paths of one collection. A path is its parent path and a step: a kind
 * and a name. A parent's number is lower than its children's.
 *
 * <p>The numbers are this store's own, derived from the blocks, and never appear in the log. The dictionary only grows,
 * so it serves every snapshot, and may hold paths that no node has any more. Safe for any thread.
 */
public final class PathDictionary {
    /** The path of the document node. */
    public static final int ROOT = 0;

    /** A name or path that the dictionary does not have. */
    public static final int ABSENT = -1;

    /** Each takes some hundred bytes of every store's heap. */
    public static final int MAX_PATHS = 500_000;

    private record Entry(int parent, NodeKind kind, int name, int depth) {}

    private final Map<Name, Integer> nameIds = new HashMap<>();
    private final List<Name> names = new ArrayList<>();
    private final LongIntHashMap pathIds = new LongIntHashMap();
    private final SlicedSignatures sliced = new SlicedSignatures(Signature.BITS);
    private volatile Entry[] entries = new Entry[16];
    private volatile long[][] signatures = new long[16][];
    private volatile int size;
    private volatile boolean namespaces;
    private int saved = 1;

    public PathDictionary() {
        internName(Name.NONE, MAX_PATHS);
        append(new Entry(ABSENT, NodeKind.ELEMENT, 0, -1), Signature.empty());
    }

    /** The number of paths, {@link #ROOT} included. */
    public int size() {
        return size;
    }

    /** Whether any path is that of a namespace declaration. */
    public boolean hasNamespaces() {
        return namespaces;
    }

    public int parent(int path) {
        return entries[path].parent();
    }

    /** Means nothing for {@link #ROOT}. */
    public NodeKind kind(int path) {
        return entries[path].kind();
    }

    public int nameId(int path) {
        return entries[path].name();
    }

    /** The depth of the path's nodes: 0 for the root element, -1 for {@link #ROOT}. */
    public int depth(int path) {
        return entries[path].depth();
    }

    /** Not to be changed. */
    public long[] signature(int path) {
        return signatures[path];
    }

    /** The name without a prefix. */
    public synchronized Name name(int nameId) {
        return names.get(nameId);
    }

    /** The number of an expanded name, or {@link #ABSENT}. Texts and comments have the empty name, number 0. */
    public synchronized int findName(String uri, String local) {
        return nameIds.getOrDefault(new Name("", uri, local), ABSENT);
    }

    /** The path one step below another, or {@link #ABSENT}. */
    public synchronized int child(int parent, NodeKind kind, int nameId) {
        return nameId == ABSENT ? ABSENT : pathIds.getOrDefault(step(parent, kind, nameId), ABSENT);
    }

    /** The paths whose signatures cover the given one, false drops included. */
    public synchronized BitSet candidates(long[] signature) {
        return sliced.matching(signature);
    }

    /** Numbers the names and paths of a block, adding those that are new. */
    public StoredBlock resolve(Block block) {
        return resolve(block, Integer.MAX_VALUE);
    }

    /** As {@link #resolve(Block)}, for a block that is not yet in the log, and is refused if it needs a path past the limit. */
    public StoredBlock admit(Block block) {
        return resolve(block, MAX_PATHS);
    }

    private synchronized StoredBlock resolve(Block block, int limit) {
        int[] blockNames = new int[block.nameCount()];
        Arrays.setAll(blockNames, index -> internName(block.nameAt(index), limit));
        int anchor = ROOT;
        for (Name name : block.anchor().path()) {
            anchor = internPath(anchor, NodeKind.ELEMENT, internName(name, limit), limit);
        }
        int[] paths = new int[block.size()];
        for (int row = 0; row < paths.length; row++) {
            int parent = block.parent(row);
            paths[row] = internPath(
                    parent == Block.NONE ? anchor : paths[parent],
                    block.kind(row),
                    blockNames[block.nameIndex(row)],
                    limit);
        }
        return new StoredBlock(block, blockNames, paths);
    }

    /** Receives a path's number and its record: parent, kind, URI and local name. */
    public interface Saver {
        void save(int path, byte[] record);
    }

    /** Hands over each path that no earlier call has. */
    public synchronized void saveNew(Saver saver) {
        for (; saved < size; saved++) {
            Entry entry = entries[saved];
            Name name = names.get(entry.name());
            ByteWriter record = new ByteWriter()
                    .writeVarint(entry.parent())
                    .writeByte(entry.kind().code());
            saver.save(
                    saved,
                    record.writeString(name.uri()).writeString(name.local()).toByteArray());
        }
    }

    /** Takes back the saved records, in the order of their numbers. */
    public synchronized void restore(byte[] record) {
        adopt(record, parent -> parent);
        saved = size;
    }

    /** The number of a path that another dictionary has saved. The function gives this one's number for its parent. */
    public synchronized int adopt(byte[] record, IntUnaryOperator numbers) {
        ByteReader in = new ByteReader(record);
        int parent = numbers.applyAsInt(in.readInt());
        if (parent >= size) {
            throw new FormatException.Corrupt("A path comes before its parent");
        }
        return internPath(
                parent,
                NodeKind.of(in.readByte()),
                internName(new Name("", in.readString(), in.readString()), Integer.MAX_VALUE),
                Integer.MAX_VALUE);
    }

    private int internName(Name name, int limit) {
        return nameIds.computeIfAbsent(
                name.prefix().isEmpty() ? name : new Name("", name.uri(), name.local()), fresh -> {
                    checkRoom(names.size(), limit);
                    names.add(fresh);
                    return names.size() - 1;
                });
    }

    private int internPath(int parent, NodeKind kind, int nameId, int limit) {
        long step = step(parent, kind, nameId);
        int path = pathIds.getOrDefault(step, ABSENT);
        if (path == ABSENT) {
            checkRoom(size, limit);
            long[] signature = signatures[parent].clone();
            Signature.add(
                    signature, kind, names.get(nameId).uri(), names.get(nameId).local());
            path = append(new Entry(parent, kind, nameId, depth(parent) + 1), signature);
            pathIds.put(step, path);
        }
        return path;
    }

    private static void checkRoom(int count, int limit) {
        if (count >= limit) {
            throw ErrorCode.LIMIT_EXCEEDED.error(String.format(
                    Locale.ROOT,
                    "The collection would pass the limit of %,d distinct paths of names. Put data that differs so much into attributes, or into another collection.",
                    limit));
        }
    }

    private int append(Entry entry, long[] signature) {
        int path = size;
        if (path == entries.length) {
            entries = Arrays.copyOf(entries, 2 * path);
            signatures = Arrays.copyOf(signatures, 2 * path);
        }
        namespaces = namespaces || entry.kind() == NodeKind.NAMESPACE;
        entries[path] = entry;
        signatures[path] = signature;
        sliced.add(signature);
        size = path + 1;
        return path;
    }

    private static long step(int parent, NodeKind kind, int nameId) {
        return (long) parent << 33 | (long) nameId << 3 | kind.code();
    }
}
