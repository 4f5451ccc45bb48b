package io.sapwood.query.route;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PacesTest {
    private final Paces paces = new Paces();

    @Test
    void trustIsEarnedByQuickRunsInARowAndLostByOneSlowOne() {
        assertThat(runsUntilTrusted("a")).isEqualTo(Paces.RUNS_TO_TRUST);
        assertThat(paces.isQuick("b")).isFalse();

        paces.took("a", Paces.QUICK.plusNanos(1));
        assertThat(runsUntilTrusted("a")).isEqualTo(Paces.RUNS_TO_TRUST);
    }

    @Test
    void anOverrunIsRememberedForLong() {
        paces.overran("a");
        paces.took("a", Paces.QUICK.plusSeconds(1));
        assertThat(runsUntilTrusted("a")).isEqualTo(Paces.RUNS_TO_FORGIVE);
    }

    @Test
    void aKindInheritsNoTrustFromItsSlot() {
        assertThat(runsUntilTrusted(0)).isEqualTo(Paces.RUNS_TO_TRUST);
        assertThat(paces.isQuick(1 << 20)).isFalse();
    }

    private int runsUntilTrusted(Object kind) {
        int runs = 0;
        for (; !paces.isQuick(kind); runs++) {
            paces.took(kind, Paces.QUICK);
        }
        return runs;
    }
}
