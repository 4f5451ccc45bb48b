package io.sapwood.engine.execute;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Booleans;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Values;
import io.sapwood.engine.vector.Vector;
import io.sapwood.engine.vector.Vectors;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.path.PathDictionary;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.om.Item;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Atomisation. */
final class Atoms {
    private Atoms() {}

    static Batch of(Batch input, @Nullable ColumnTrees trees) {
        Vector items = input.items();
        if (items instanceof Strings
                || items instanceof Doubles
                || items instanceof Longs
                || items instanceof Booleans) {
            return input;
        }
        Batch tight = input.tight();
        if (Vectors.isNodes(tight.items()) && isUntyped(tight.items())) {
            return tight.with(new Values(tight.items(), true));
        }
        Vector.Coded coded = tight.items().coded();
        Vector distinct = coded == null ? tight.items() : coded.values();
        List<Item> atoms = new ArrayList<>();
        int[] offsets = new int[distinct.size() + 1];
        long characters = 0;
        try {
            for (int i = 0; i < distinct.size(); i++) {
                Guard.check();
                characters = Vectors.collect(distinct.item(i).atomize().iterate(), atoms, characters);
                offsets[i + 1] = atoms.size();
            }
        } catch (XPathException e) {
            throw new Declined(e);
        }
        Batch each = Batch.dense(Vectors.of(atoms, trees), offsets);
        each = (coded == null ? each : each.pick(coded.codes())).dense();
        return tight.isConstant() ? Batch.constant(tight.size(), each.items()) : each.grouped(tight);
    }

    /** The value of a comment or an instruction is a string. */
    private static boolean isUntyped(Vector nodes) {
        NodeSet set = nodes instanceof NodeSet given ? given : null;

        PathDictionary paths = (set != null ? set.trees() : ((Nodes) nodes).trees()).paths();
        int count = set != null ? set.pathCount() : ((Nodes) nodes).isOnePath() ? 1 : nodes.size();
        for (int i = 0; i < count; i++) {
            NodeKind kind = paths.kind(set != null ? set.pathAt(i) : ((Nodes) nodes).path(i));
            if (kind == NodeKind.COMMENT || kind == NodeKind.INSTRUCTION) {
                return false;
            }
        }
        return true;
    }
}
