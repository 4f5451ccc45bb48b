package io.sapwood.query.route;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class QuickQueriesTest {
    private final QuickQueries quickQueries = new QuickQueries();

    @Test
    void trustIsEarnedByQuickRunsInARowAndLostByOneSlowOne() {
        assertThat(runsUntilTrusted("a")).isEqualTo(QuickQueries.RUNS_TO_TRUST);
        assertThat(quickQueries.isQuick("b")).isFalse();

        quickQueries.took("a", QuickQueries.QUICK.plusNanos(1));
        assertThat(runsUntilTrusted("a")).isEqualTo(QuickQueries.RUNS_TO_TRUST);
    }

    @Test
    void anOverrunIsRememberedForLong() {
        quickQueries.overran("a");
        quickQueries.took("a", QuickQueries.QUICK.plusSeconds(1));
        assertThat(runsUntilTrusted("a")).isEqualTo(QuickQueries.RUNS_TO_FORGIVE);
    }

    @Test
    void aKindInheritsNoTrustFromItsSlot() {
        assertThat(runsUntilTrusted(0)).isEqualTo(QuickQueries.RUNS_TO_TRUST);
        assertThat(quickQueries.isQuick(1 << 20)).isFalse();
    }

    private int runsUntilTrusted(Object kind) {
        int runs = 0;
        for (; !quickQueries.isQuick(kind); runs++) {
            quickQueries.took(kind, QuickQueries.QUICK);
        }
        return runs;
    }
}
