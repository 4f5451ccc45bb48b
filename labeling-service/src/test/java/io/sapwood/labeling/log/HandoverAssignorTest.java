package io.sapwood.labeling.log;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.labeling.log.HandoverAssignor.Candidate;
import io.sapwood.labeling.log.HandoverAssignor.Share;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class HandoverAssignorTest {
    private static final Set<Integer> ALL = Set.of(0, 1, 2, 3);
    private static final Set<Integer> NONE = Set.of();

    @Test
    void aWriterKeepsItsPartitionsUntilTheNewcomerHasCaughtUpWithThem() {
        Map<String, Share> first = deal(new Candidate("a", ALL, NONE), new Candidate("b", NONE, NONE));
        Set<Integer> moving = first.get("b").warming();
        assertThat(moving).hasSize(2);
        assertThat(first).isEqualTo(Map.of("a", new Share(ALL, NONE), "b", new Share(NONE, moving)));

        Map<String, Share> second = deal(new Candidate("a", ALL, NONE), new Candidate("b", NONE, moving));
        Set<Integer> staying = second.get("a").written();
        assertThat(staying).hasSize(2).doesNotContainAnyElementsOf(moving);
        assertThat(second.get("b")).isEqualTo(new Share(NONE, moving));

        assertThat(deal(new Candidate("a", staying, NONE), new Candidate("b", NONE, moving)))
                .isEqualTo(Map.of("a", new Share(staying, NONE), "b", new Share(moving, NONE)));
    }

    @Test
    void aPartitionWithoutAWriterWaitsForNoWarmth() {
        assertThat(deal(new Candidate("a", Set.of(1), NONE))).isEqualTo(Map.of("a", new Share(ALL, NONE)));
    }

    @Test
    void aLabelerOfAnEarlierReleaseIsNotWaitedFor() {
        assertThat(deal(new Candidate("a", ALL, NONE), new Candidate("old", NONE, null))
                        .get("a")
                        .written())
                .hasSize(2);
    }

    @Test
    void aPartitionThatTwoClaimStaysWithOne() {
        Map<String, Share> shares = deal(new Candidate("a", ALL, NONE), new Candidate("b", ALL, NONE));
        assertThat(shares.values().stream().flatMap(share -> share.written().stream()))
                .containsExactlyInAnyOrderElementsOf(ALL);
    }

    private static Map<String, Share> deal(Candidate... candidates) {
        return HandoverAssignor.deal(List.of(candidates), ALL.size());
    }
}
