package io.sapwood.engine.navigate;

import com.carrotsearch.hppc.LongHashSet;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.join.Cursor;
import io.sapwood.engine.join.JoinAlgorithm;
import io.sapwood.engine.join.Pairs;
import io.sapwood.engine.join.Relation;
import io.sapwood.engine.join.StructuralJoin;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Items;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Narrows {@link Spans} to the nodes that may have a branch, by a block merge join that starts from the rarer side. */
public final class BranchLookup {
    private BranchLookup() {}

    /** The candidates in document order, or null if the branch is too common to be worth starting from. */
    public static @Nullable List<StoredNode> candidates(Spans nodes, PathPattern branch) {
        List<StoredNode> candidates = new ArrayList<>();
        Map<PathSet, PathSet> ends = new HashMap<>();
        for (Spans.Span span : nodes.spans()) {
            StoredDocument document = span.tree().document();
            PathSet reached = ends.computeIfAbsent(span.paths(), paths -> branch.resolve(document.paths(), paths));
            if (span.from() != Position.ROOT
                    || span.paths().contains(PathDictionary.ROOT)
                    || reached.contains(PathDictionary.ROOT)) {
                return null;
            }
            if (Cursor.scan(document, reached).cost() * 2 > span.cursor().cost()) {
                span.addTo(candidates);
                continue;
            }
            LongHashSet found = new LongHashSet();
            Pairs pairs =
                    new Pairs(Long.MAX_VALUE, (unused, ancestor, descendant) -> found.add(ancestor), Guard::check);
            new StructuralJoin(span.paths(), reached, Relation.DESCENDANT).run(document, JoinAlgorithm.AUTO, pairs);
            Declined.unlessWithin(candidates.size() + found.size(), Items.MAX_SIZE);
            Arrays.stream(found.toArray())
                    .sorted()
                    .forEach(position -> candidates.add(span.tree().node(position)));
        }
        return candidates;
    }
}
