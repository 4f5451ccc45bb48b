package io.sapwood.engine;

import java.util.List;
import java.util.Random;
import net.sf.saxon.s9api.XdmNode;

/**
 * Seeded queries of every kind. They take their names and values from the documents, so that most select something in any
 * documents. {@link #ROOT} stands where a path starts at the documents.
 */
public final class RandomQueries {
    public static final String ROOT = "§";

    /**
     * @param errorsMayDiffer whether the query has a part that can fail and that XQuery allows an evaluation to skip
     */
    public record Query(String prolog, String body, boolean errorsMayDiffer) {
        public String text() {
            return prolog + body;
        }
    }

    private final Random random;
    private final List<XdmNode> documents;

    public RandomQueries(Random random, List<XdmNode> documents) {
        this.random = random;
        this.documents = documents;
    }

    public Query next() {
        Draft draft = new Draft(random);
        RandomPaths paths = new RandomPaths(draft, documents);
        if (draft.oneIn(30)) {
            draft.declareFirst("default collation " + RandomValues.CASE_BLIND);
            return draft.finish(
                    draft.oneIn(3)
                            ? new RandomJoins(draft, paths).onEqualFields()
                            : new RandomSelections(draft, paths).next());
        }
        return draft.finish(
                switch (draft.below(24)) {
                    case 0, 1 -> new RandomReports(draft, paths).aggregate();
                    case 2, 3 -> new RandomReports(draft, paths).grouping();
                    case 4, 5 -> new RandomReports(draft, paths).ordering();
                    case 6 -> new RandomReports(draft, paths).failure();
                    case 7, 8 -> new RandomJoins(draft, paths).onEqualFields();
                    case 9, 10 -> new RandomJoins(draft, paths).onAnyPaths();
                    case 11, 12, 13 -> new RandomConstructors(draft, paths).next();
                    default -> new RandomSelections(draft, paths).next();
                });
    }

    /** A path of XPath that cannot fail. */
    public String nextPath() {
        Draft draft = new Draft(random);
        Query path = draft.finish(new RandomPaths(draft, documents).absolute().text());
        // Only XQuery can catch errors.
        return path.errorsMayDiffer() || path.body().contains("try {") ? nextPath() : path.body();
    }
}
