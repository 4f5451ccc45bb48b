package io.sapwood.engine.search;

import com.carrotsearch.hppc.FloatArrayList;
import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.store.tree.DocumentEntry;
import java.util.List;

/**
 * The hits of one document, in document order. It names the document rather than holding it open, so that a search with
 * hits in very many pins none of their blocks.
 *
 * @param witnesses for each hit, those of each phrase, the wanted ones first
 */
record Matches(
        DocumentEntry entry,
        LongArrayList elements,
        FloatArrayList scores,
        List<List<? extends Witnesses>> witnesses) {}
