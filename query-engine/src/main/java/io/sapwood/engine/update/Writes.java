package io.sapwood.engine.update;

import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.model.wire.DeleteDocument;
import io.sapwood.model.wire.DocumentWrite;
import io.sapwood.model.wire.Update;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.XPathException;

/**
 * What an updating query asks of its collection.
 *
 * @param documents in the order of their names
 * @param output the items of {@code sapwood:output}
 */
public record Writes(List<DocumentWrite> documents, List<Item> output) {
    /** From the query's value. Updates of nodes that it has constructed count only if it stores those. */
    public static Writes of(SequenceIterator primitives, PipelineConfiguration pipe) throws XPathException {
        PendingUpdates updates = new PendingUpdates(primitives);
        Map<String, List<StoredNode>> edited = new HashMap<>();
        for (NodeInfo node : updates.nodes().keySet()) {
            if (node instanceof StoredNode stored) {
                edited.computeIfAbsent(stored.getSystemId(), name -> new ArrayList<>())
                        .add(stored);
            }
        }
        // Storing and deleting come last, and so override the edits of that document.
        edited.keySet().removeAll(updates.documents().keySet());
        List<DocumentWrite> writes = new ArrayList<>();
        for (Map.Entry<String, List<StoredNode>> document : edited.entrySet()) {
            document.getValue().sort(Comparator.comparingLong(StoredNode::position));
            Update update = DocumentEdits.of(document.getValue(), updates, pipe);
            if (update.getOperationsCount() > 0) {
                writes.add(DocumentWrite.newBuilder()
                        .setDocument(document.getKey())
                        .setUpdate(update)
                        .build());
            }
        }
        if (!updates.documents().isEmpty()) {
            addWhole(updates, pipe, writes);
        }
        writes.sort(Comparator.comparing(DocumentWrite::getDocument, Forest::compareNames));
        return new Writes(writes, updates.output());
    }

    private static void addWhole(PendingUpdates updates, PipelineConfiguration pipe, List<DocumentWrite> writes)
            throws XPathException {
        Rewriter rewriter = new Rewriter(updates, CopyMode.WHOLE);
        for (Map.Entry<String, Optional<NodeInfo>> document :
                updates.documents().entrySet()) {
            DocumentWrite.Builder write = DocumentWrite.newBuilder().setDocument(document.getKey());
            if (document.getValue().isPresent()) {
                BatchReceiver out = new BatchReceiver(pipe);
                rewriter.write(document.getValue().get(), out);
                write.getPutBuilder().addAllNodes(out.finish());
            } else {
                write.setDelete(DeleteDocument.getDefaultInstance());
            }
            writes.add(write.build());
        }
    }
}
