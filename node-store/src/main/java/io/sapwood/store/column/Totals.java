package io.sapwood.store.column;

/** The sum, the least and the greatest of some numbers, which may be added in any order. For one thread. */
public final class Totals {
    /** Sums of numbers that are whole in these parts are exact up to {@link #EXACT_UP_TO}, and so the same in any order. */
    static final int FRACTIONS = 1 << 8;

    private static final double EXACT_UP_TO = 0x1p53 / FRACTIONS;

    private long count;
    private double sum;
    private double least = Double.POSITIVE_INFINITY;
    private double greatest = Double.NEGATIVE_INFINITY;
    private boolean round = true;

    void add(int nodes, double theirSum, double theirLeast, double theirGreatest, boolean areRound) {
        count += nodes;
        sum += theirSum;
        least = Math.min(least, theirLeast);
        greatest = Math.max(greatest, theirGreatest);
        round &= areRound;
    }

    public double sum() {
        return sum;
    }

    public double least() {
        return least;
    }

    public double greatest() {
        return greatest;
    }

    /** Whether adding the numbers one by one, in document order, would give the very same sum. */
    public boolean isSumExact() {
        return round && count * Math.max(Math.abs(least), Math.abs(greatest)) < EXACT_UP_TO;
    }
}
