package io.sapwood.engine.words;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.search.Match;
import io.sapwood.engine.search.Query;
import io.sapwood.engine.search.Scorer;
import io.sapwood.engine.search.Tolerance;
import io.sapwood.engine.tree.Forest;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.word.WordSplitter;
import io.sapwood.store.word.Words;
import java.util.BitSet;
import java.util.List;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.apache.lucene.util.UnicodeUtil;
import org.jspecify.annotations.Nullable;

/** One search that a query applies to nodes. It reads them, whether they are stored or constructed. Safe for any thread. */
public final class NodeSearch {
    private final Forest forest;
    private final Settings settings;
    private final Query query;
    private float @Nullable [] weights;
    private @Nullable WordHolders holders;

    /** What tells searches apart. */
    public record Key(String words, Tolerance tolerance) {
        /** The options are a map, or null. A bad one is a {@link ErrorCode#BAD_SEARCH}. */
        public static Key of(Item words, @Nullable Item options) {
            return new Key(words.getStringValue(), SearchOptions.of(options));
        }
    }

    /** The searches that one evaluation has lately used. */
    private static final class Recent {
        private static final int KEPT = 64;

        final Cache<Key, NodeSearch> searches =
                Caffeine.newBuilder().executor(Runnable::run).maximumSize(KEPT).build();
    }

    /** Takes a passage, and those of its characters that wanted phrases cover. */
    interface MatchReader {
        void read(String text, boolean isAttribute, BitSet matched);
    }

    private NodeSearch(Forest forest, Query query) {
        this.forest = forest;
        this.query = query;
        settings = forest.settings();
    }

    /** A malformed search is a {@link ErrorCode#BAD_SEARCH}. */
    public static NodeSearch of(Forest forest, Key key) {
        return forest.attached(Recent.class, Recent::new)
                .searches
                .get(
                        key,
                        unused -> new NodeSearch(forest, Query.parse(key.words(), key.tolerance(), forest.settings())));
    }

    /** For a query that runs on columns, in a forest that has a word index. */
    public synchronized WordHolders holders() {
        if (holders == null) {
            holders = new WordHolders(forest, query, this::isHeldBy);
        }
        return holders;
    }

    boolean isHeldBy(NodeInfo node) {
        WordSplitter splitter = new WordSplitter(settings.language());
        BitSet held = new BitSet();
        Passages.read(node, settings.inlineElements(), (text, isAttribute) -> {
            List<Match> matches = query.matchesIn(splitter.split(text), Guard::check);
            matches.forEach(match -> held.set(match.phrase()));
            return matches.isEmpty()
                    || (query.excluded().isEmpty()
                            ? !query.isSatisfiedBy(held::get)
                            : held.length() <= query.wanted().size());
        });
        return query.isSatisfiedBy(held::get);
    }

    /** BM25, or 0 unless the node holds the words. */
    float score(NodeInfo node) {
        WordSplitter splitter = new WordSplitter(settings.language());
        int[] frequencies = new int[query.phrases().size()];
        long[] bytes = {0};
        Passages.read(node, settings.inlineElements(), (text, isAttribute) -> {
            query.matchesIn(splitter.split(text), Guard::check).forEach(match -> frequencies[match.phrase()]++);
            bytes[0] += UnicodeUtil.calcUTF16toUTF8Length(text, 0, text.length());
            return true;
        });
        return query.isSatisfiedBy(phrase -> frequencies[phrase] > 0)
                ? Scorer.score(weights(), phrase -> frequencies[phrase], bytes[0])
                : 0;
    }

    /** Gives every passage of the node, whether or not that holds all the words. */
    void readMatches(NodeInfo node, MatchReader reader) {
        WordSplitter splitter = new WordSplitter(settings.language());
        Passages.read(node, settings.inlineElements(), (text, isAttribute) -> {
            Words words = splitter.split(text);
            BitSet matched = new BitSet();
            for (Match match : query.matchesIn(words, Guard::check)) {
                if (query.isWanted(match)) {
                    matched.set(words.start(match.first()), words.end(match.last()));
                }
            }
            reader.read(text, isAttribute, matched);
            return true;
        });
    }

    private synchronized float[] weights() {
        if (weights == null) {
            weights = Weights.of(forest, query);
        }
        return weights;
    }
}
