package io.sapwood.engine.search;

import io.sapwood.model.block.Block;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.ToLongFunction;

/**
 * Scores the hits of one document by BM25. An element's length is the bytes of its text and attribute
 * values. It is set against a fixed length, that of a short paragraph, since elements of all sizes have no useful mean.
 */
public final class Scorer {
    public static final float SATURATION = 1.2f;
    public static final float LENGTH_WEIGHT = 0.75f;
    public static final float PIVOT_BYTES = 200;

    /** The length of a larger element is estimated from this many of its blocks. */
    private static final int SAMPLED_BLOCKS = 8;

    private final StoredDocument document;
    private final float[] weights;

    Scorer(StoredDocument document, float[] weights) {
        this.document = document;
        this.weights = weights;
    }

    /** BM25's inverse document frequency, with nodes for documents. Always positive. */
    public static float weight(long occurrences, long nodes) {
        return (float) Math.log(1 + (Math.max(nodes - occurrences, 0) + 0.5) / (occurrences + 0.5));
    }

    /** For each wanted phrase, what its terms weigh together. */
    public static float[] weights(Query query, ToLongFunction<Term> occurrences, long nodes) {
        float[] weights = new float[query.wanted().size()];
        for (int phrase = 0; phrase < weights.length; phrase++) {
            for (Term term : query.wanted().get(phrase).terms()) {
                weights[phrase] += weight(occurrences.applyAsLong(term), nodes);
            }
        }
        return weights;
    }

    /** Of a node with so many bytes, which holds each wanted phrase so often. */
    public static float score(float[] weights, IntUnaryOperator frequencies, long bytes) {
        float norm = SATURATION * (1 - LENGTH_WEIGHT + LENGTH_WEIGHT * bytes / PIVOT_BYTES);
        float score = 0;
        for (int phrase = 0; phrase < weights.length; phrase++) {
            int frequency = frequencies.applyAsInt(phrase);
            score += weights[phrase] * frequency * (SATURATION + 1) / (frequency + norm);
        }
        return score;
    }

    float score(long element, long end, List<? extends Witnesses> phrases) {
        return score(weights, phrase -> phrases.get(phrase).countIn(element, end), length(element, end));
    }

    private long length(long element, long end) {
        Block first = document.blockAt(element);
        int row = Position.row(element);
        int bytes = first.valueOffset(first.end(row)) - first.valueOffset(row);
        // An element that goes on past its block ends where a later one does.
        int following = Position.ordinal(end) - Position.ordinal(element) - 1;
        if (following <= 0) {
            return bytes;
        }
        int sampled = Math.min(following, SAMPLED_BLOCKS);
        long sample = 0;
        for (int i = 1; i <= sampled; i++) {
            Block block = document.block(Position.ordinal(element) + i).block();
            sample += block.valueOffset(block.size()) - block.valueOffset(0);
        }
        return bytes + sample * following / sampled;
    }
}
