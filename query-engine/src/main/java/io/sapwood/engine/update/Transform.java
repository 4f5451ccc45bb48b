package io.sapwood.engine.update;

import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.ma.arrays.SimpleArrayItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.util.Navigator;

/** Applies the {@code modify} clause of a {@code copy} expression. Trees are immutable, so it makes new ones. */
final class Transform {
    private Transform() {}

    /** An array of what becomes of each copy. */
    static Item modify(Sequence copies, Sequence primitives, CopyMode mode, XPathContext context)
            throws XPathException {
        List<NodeInfo> roots = new ArrayList<>();
        SequenceTool.supply(copies.iterate(), copy -> roots.add((NodeInfo) copy));
        PendingUpdates updates = new PendingUpdates(primitives.iterate());
        for (NodeInfo target : updates.nodes().keySet()) {
            if (!roots.contains(target.getRoot())) {
                throw new XPathException(
                        "modify may change only the copies, and " + Navigator.getPath(target) + " is in none.",
                        "XUDY0014");
            }
        }
        if (!updates.documents().isEmpty() || !updates.output().isEmpty()) {
            throw new XPathException("modify cannot store or delete documents, nor give output.", "XUDY0037");
        }
        Rewriter rewriter = new Rewriter(updates, mode);
        List<GroundedValue> results = new ArrayList<>();
        for (NodeInfo root : roots) {
            results.add(rewriter.updated(root, context));
        }
        return new SimpleArrayItem(results);
    }
}
