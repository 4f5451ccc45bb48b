package io.sapwood.model.node;

import io.sapwood.model.wire.NodeBatch;

/**
 * How a batch of node events lies in its document, found without reading a name or a value.
 *
 * @param depthBefore how many elements are open at its start
 * @param leastDepth that of its shallowest node, or {@link Integer#MAX_VALUE} if it completes none
 * @param endsInValue whether the value of the next batch's first node begins in this one
 */
public record BatchShape(int depthBefore, int depthAfter, int leastDepth, boolean endsInValue, boolean onlyPieces) {
    public static BatchShape of(NodeBatch batch, int depthBefore) {
        int depth = depthBefore;
        int least = Integer.MAX_VALUE;
        byte[] events = batch.getKinds().toByteArray();
        for (byte event : events) {
            if (event == NodeBatchWriter.END) {
                depth--;
            } else if (event != NodeBatchWriter.PIECE) {
                least = Math.min(least, depth);
                depth += event == NodeKind.ELEMENT.code() ? 1 : 0;
            }
        }
        boolean endsInValue = events.length > 0 && events[events.length - 1] == NodeBatchWriter.PIECE;
        boolean onlyPieces = endsInValue && least == Integer.MAX_VALUE && depth == depthBefore;
        return new BatchShape(depthBefore, depth, least, endsInValue, onlyPieces);
    }
}
