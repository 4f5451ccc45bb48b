package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongHashSet;
import io.sapwood.model.block.Partitioning;
import io.sapwood.store.posting.DocumentPostings;
import io.sapwood.store.posting.PostingVisitor;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The partitions of one document that can hold a hit, from the headers of the postings' groups. All words of a hit at
 * depth d or deeper lie in partitions that agree in their first d digits. So neighbouring partitions are merged by dropping
 * the other digits, and a merged partition that lacks the words of some clause is skipped.
 */
final class Partitions {
    /** How many stored partitions are read as one. */
    private final long span;

    /** Null to read all: when they merge into one, or the search is for a single word. */
    private final @Nullable LongHashSet wanted;

    Partitions(Partitioning partitioning, int minDepth, Query query, Function<Term, DocumentPostings> postings) {
        span = partitioning.span(minDepth);
        wanted = span == partitioning.span(0) || query.terms().size() == 1
                ? null
                : query.commonKeys((term, keys) -> tagsOf(postings.apply(term), tag -> keys.accept(merged(tag))));
    }

    /** Gives the partition of each group of postings, and decodes none. */
    static void tagsOf(DocumentPostings postings, LongConsumer tags) {
        postings.read(new PostingVisitor() {
            @Override
            public boolean enter(long serial, long tag) {
                tags.accept(tag);
                return false;
            }

            @Override
            public void posting(long node, int payload) {}
        });
    }

    boolean isEmpty() {
        return wanted != null && wanted.isEmpty();
    }

    boolean reads(long partition) {
        return wanted == null || wanted.contains(merged(partition));
    }

    private long merged(long partition) {
        return MergedPartitions.merge(partition, span);
    }
}
