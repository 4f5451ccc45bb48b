package io.sapwood.query.shard;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.peer.Candidacy;
import io.sapwood.model.peer.Roster;
import java.time.Duration;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A group of replicas in a simulation: they join, catch up at their own pace, stop, return and lose their disks. */
class RostersTest {
    private static final Duration FAILOVER = Duration.ofMinutes(2);

    private final Map<String, Replica> running = new TreeMap<>();
    private int partitions = 8;
    private int copies = 2;
    private long nowMs = 1;
    private int copied;

    private static final class Replica {
        final Set<Integer> stored = new TreeSet<>();
        final Set<Integer> served = new TreeSet<>();
        Roster last = Roster.getDefaultInstance();

        /** With what its disk has. */
        Replica restarted() {
            Roster.Builder roster = last.toBuilder();
            roster.getMembersBuilderList()
                    .forEach(member -> member.clearAbsentSinceMs().clearServed());
            last = roster.build();
            served.clear();
            return this;
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
    void copiesEndEvenlySpreadAndNoneGoesBeforeItsSuccessorServes(long seed) {
        Random random = new Random(seed);
        partitions = 1 + random.nextInt(12);
        copies = 1 + random.nextInt(3);
        for (int change = 0; change < 40; change++) {
            String url = "r" + random.nextInt(6);
            if (running.size() < 2 || running.remove(url) == null) {
                running.putIfAbsent(url, new Replica());
            }
            for (int rounds = random.nextInt(4); rounds > 0; rounds--) {
                round(random::nextBoolean);
            }
            if (random.nextInt(3) == 0) {
                round(() -> true);
                nowMs += FAILOVER.toMillis();
                settle();
                assertThat(IntStream.range(0, partitions).mapToLong(this::servers))
                        .containsOnly((long) Math.min(copies, running.size()));
                IntSummaryStatistics loads = running.values().stream()
                        .mapToInt(replica -> replica.stored.size())
                        .summaryStatistics();
                assertThat(loads.getMax() - loads.getMin()).isLessThanOrEqualTo(1);
            }
        }
    }

    @Test
    void aRestartOfOneOrOfAllMovesNothing() {
        start(3);
        Replica one = running.remove("r1");
        settle();
        nowMs += FAILOVER.toMillis() - 1;
        running.put("r1", one.restarted());
        settle();
        Map<String, Replica> all = new TreeMap<>(running);
        running.clear();
        nowMs += 10 * FAILOVER.toMillis();
        all.forEach((url, replica) -> {
            running.put(url, replica.restarted());
            settle();
        });
        assertThat(copied).isZero();
    }

    @Test
    void oneThatJoinsCopiesOnlyItsShareAndOneThatStaysAwayIsReplaced() {
        start(3);
        running.put("r3", new Replica());
        settle();
        assertThat(copied).isEqualTo(4);
        running.remove("r0");
        settle();
        assertThat(copied).isEqualTo(4);
        nowMs += FAILOVER.toMillis();
        settle();
        assertThat(copied).isEqualTo(8);
    }

    private void start(int count) {
        IntStream.range(0, count).forEach(number -> running.put("r" + number, new Replica()));
        settle();
        copied = 0;
    }

    private void settle() {
        IntStream.range(0, 6).forEach(each -> round(() -> true));
    }

    private void round(BooleanSupplier catchesUp) {
        List<Long> before =
                IntStream.range(0, partitions).mapToObj(this::servers).toList();
        Roster roster = Rosters.next(
                running.entrySet().stream()
                        .map(each -> Candidacy.newBuilder()
                                .setCopies(copies)
                                .setLast(each.getValue().last)
                                .setMember(Roster.Member.newBuilder()
                                        .setUrl(each.getKey())
                                        .addAllStored(each.getValue().stored)
                                        .addAllServed(each.getValue().served))
                                .build())
                        .toList(),
                partitions,
                nowMs,
                FAILOVER);
        running.forEach((url, replica) -> {
            Set<Integer> keep =
                    Rosters.toKeep(roster, Rosters.member(roster, url).orElseThrow());
            replica.last = roster;
            replica.stored.retainAll(keep);
            replica.served.retainAll(keep);
            keep.forEach(partition -> copied += replica.stored.add(partition) ? 1 : 0);
        });
        IntStream.range(0, partitions)
                .forEach(partition ->
                        assertThat(servers(partition)).isGreaterThanOrEqualTo(Math.min(copies, before.get(partition))));
        running.values()
                .forEach(replica -> replica.stored.stream()
                        .filter(partition -> catchesUp.getAsBoolean())
                        .forEach(replica.served::add));
    }

    private long servers(int partition) {
        return running.values().stream()
                .filter(replica -> replica.served.contains(partition))
                .count();
    }
}
