package io.sapwood.engine.diff;

import com.carrotsearch.hppc.LongIntHashMap;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/**
 * Pairs two lists of siblings without changing their order. Those whose content or key occurs once in each list are paired
 * first, as many as keep their order. What lies between them is paired by likeness.
 */
final class Alignment {
    static final int NONE = -1;

    /** So many of each list are weighed against each other at once. */
    private static final int BAND = 64;

    private static final int MOST_ROUNDS = 8;
    private static final int REPEATED = -2;
    private static final List<ToLongFunction<Sibling>> IDENTITIES = List.of(Sibling::content, Sibling::key);

    private final List<Sibling> olds;
    private final List<Sibling> news;
    private final int[] partners;

    private record Range(int from, int to) {
        int size() {
            return to - from;
        }
    }

    Alignment(List<Sibling> olds, List<Sibling> news) {
        this.olds = olds;
        this.news = news;
        partners = new int[olds.size()];
        Arrays.fill(partners, NONE);
        align(new Range(0, olds.size()), new Range(0, news.size()), 0);
    }

    /** The index of an old sibling's counterpart, or {@link #NONE}. */
    int partnerOf(int old) {
        return partners[old];
    }

    /** Whether so many are recognised that longer lists would hardly be paired otherwise. */
    boolean isConvincing() {
        long same = IntStream.range(0, partners.length)
                .filter(old -> partners[old] != NONE && olds.get(old).isSameAs(news.get(partners[old])))
                .count();
        return same > 0 && 2 * same >= Math.min(telling(olds), telling(news));
    }

    private static long telling(List<Sibling> siblings) {
        return siblings.stream().filter(sibling -> !sibling.isBlank()).count();
    }

    private void align(Range old, Range fresh, int round) {
        boolean isLong = Math.max(old.size(), fresh.size()) > BAND && round < MOST_ROUNDS;
        if (!isLong || IDENTITIES.stream().noneMatch(identity -> anchor(old, fresh, identity))) {
            pairByLikeness(old, fresh);
            return;
        }
        int oldFrom = old.from();
        int freshFrom = fresh.from();
        for (int at = old.from(); at < old.to(); at++) {
            int partner = partners[at];
            if (partner != NONE) {
                align(new Range(oldFrom, at), new Range(freshFrom, partner), round + 1);
                oldFrom = at + 1;
                freshFrom = partner + 1;
            }
        }
        align(new Range(oldFrom, old.to()), new Range(freshFrom, fresh.to()), round + 1);
    }

    /** Pairs the longest rising chain of those that are unique on both sides. False if there is none. */
    private boolean anchor(Range old, Range fresh, ToLongFunction<Sibling> identity) {
        LongIntHashMap inOld = indexes(olds, old, identity);
        LongIntHashMap inFresh = indexes(news, fresh, identity);
        // For each length, the chain that ends earliest among the new siblings: its last partner, and its last old
        // sibling.
        int[] lastPartners = new int[old.size()];
        int[] lasts = new int[old.size()];
        int[] earlier = new int[old.size()];
        int longest = 0;
        for (int at = old.from(); at < old.to(); at++) {
            long own = identity.applyAsLong(olds.get(at));
            int partner = own == 0 || inOld.get(own) == REPEATED ? NONE : inFresh.getOrDefault(own, NONE);
            if (partner >= 0) {
                int length = -Arrays.binarySearch(lastPartners, 0, longest, partner) - 1;
                earlier[at - old.from()] = length == 0 ? NONE : lasts[length - 1];
                lastPartners[length] = partner;
                lasts[length] = at;
                longest = Math.max(longest, length + 1);
            }
        }
        for (int at = longest == 0 ? NONE : lasts[longest - 1]; at != NONE; at = earlier[at - old.from()]) {
            partners[at] = inFresh.get(identity.applyAsLong(olds.get(at)));
        }
        return longest > 0;
    }

    private static LongIntHashMap indexes(List<Sibling> siblings, Range range, ToLongFunction<Sibling> identity) {
        LongIntHashMap indexes = new LongIntHashMap(range.size());
        for (int at = range.from(); at < range.to(); at++) {
            long own = identity.applyAsLong(siblings.get(at));
            indexes.put(own, indexes.containsKey(own) ? REPEATED : at);
        }
        return indexes;
    }

    /** Follows the best pairing of a band halfway, and then moves the band on. */
    private void pairByLikeness(Range old, Range fresh) {
        int oldFrom = old.from();
        int freshFrom = fresh.from();
        while (oldFrom < old.to() && freshFrom < fresh.to()) {
            int height = Math.min(BAND, old.to() - oldFrom);
            int width = Math.min(BAND, fresh.to() - freshFrom);
            int[][] best = bestSums(oldFrom, height, freshFrom, width);
            int reach = Math.max(height, width) < BAND ? BAND : BAND / 2;
            int i = 0;
            int j = 0;
            while (i < Math.min(height, reach) && j < Math.min(width, reach)) {
                int worth = worth(olds.get(oldFrom + i), news.get(freshFrom + j));
                if (worth > 0 && best[i][j] == best[i + 1][j + 1] + worth) {
                    partners[oldFrom + i++] = freshFrom + j++;
                } else if (best[i + 1][j] == best[i][j + 1]
                        ? !occurs(olds.get(oldFrom + i), news.subList(freshFrom + j, freshFrom + width))
                        : best[i + 1][j] > best[i][j + 1]) {
                    i++;
                } else {
                    j++;
                }
            }
            oldFrom += i;
            freshFrom += j;
        }
    }

    /** Among many equal siblings, passing one of them or the odd one out comes to the same within a band, and not beyond. */
    private static boolean occurs(Sibling sibling, List<Sibling> others) {
        return others.stream().anyMatch(other -> other.content() == sibling.content());
    }

    /** For each two places in the band, the most that pairing the rest of it is worth. */
    private int[][] bestSums(int oldFrom, int height, int freshFrom, int width) {
        int[][] best = new int[height + 1][width + 1];
        for (int i = height - 1; i >= 0; i--) {
            for (int j = width - 1; j >= 0; j--) {
                int paired = best[i + 1][j + 1] + worth(olds.get(oldFrom + i), news.get(freshFrom + j));
                best[i][j] = Math.max(paired, Math.max(best[i + 1][j], best[i][j + 1]));
            }
        }
        return best;
    }

    /** Two guesses together are worth less than one sibling that is recognised. */
    private static int worth(Sibling old, Sibling fresh) {
        if (old.label() != fresh.label()) {
            return 0;
        } else if (old.isBlank() || fresh.isBlank()) {
            return old.sketch() == fresh.sketch() ? 2 : 1;
        }
        return 3 + 2 * old.likeness(fresh) + (old.isSameAs(fresh) ? 5 * Sibling.FULL_LIKENESS : 0);
    }
}
