package io.sapwood.query.shard;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.log.PartitionPlacement;
import io.sapwood.model.peer.Candidacy;
import io.sapwood.model.peer.Roster;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Makes and reads the table of who holds which partition. */
final class Rosters {
    private Rosters() {}

    /**
     * The leader's decision. A member of the newest roster that has not joined this round stays in it, with its partitions, until
     * it has been absent for the failover time. So a restart moves no data, whatever Kafka's own timeouts are.
     */
    static Roster next(List<Candidacy> candidates, int partitions, long nowMs, Duration failover) {
        Roster last = candidates.stream()
                .map(Candidacy::getLast)
                .max(Comparator.comparingLong(Roster::getEpoch))
                .orElseThrow();
        int copies = candidates.stream().mapToInt(Candidacy::getCopies).max().orElseThrow();
        Map<String, Roster.Member.Builder> members = new TreeMap<>();
        for (Roster.Member known : last.getMembersList()) {
            Roster.Member.Builder absent = known.toBuilder()
                    .clearServed()
                    .setAbsentSinceMs(isPresent(known) ? nowMs : known.getAbsentSinceMs());
            if (!isOverdue(absent, nowMs, failover)) {
                members.put(known.getUrl(), absent);
            }
        }
        for (Candidacy candidate : candidates) {
            String url = candidate.getMember().getUrl();
            List<Integer> assigned =
                    member(last, url).map(Roster.Member::getAssignedList).orElse(List.of());
            members.put(url, candidate.getMember().toBuilder().addAllAssigned(assigned));
        }
        PartitionPlacement.deal(
                        members.values().stream().map(Rosters::forPlacement).toList(), partitions, copies)
                .forEach((url, share) ->
                        requireNonNull(members.get(url)).clearAssigned().addAllAssigned(share));
        Roster.Builder next = Roster.newBuilder().setEpoch(last.getEpoch() + 1).setCopies(copies);
        members.values().forEach(next::addMembers);
        return next.build();
    }

    /** The partitions that a member is to have a store of: its own, and those whose new holders have yet to catch up. */
    static Set<Integer> toKeep(Roster roster, Roster.Member member) {
        Set<Integer> keep = new TreeSet<>(member.getAssignedList());
        member.getStoredList().stream()
                .filter(partition -> roster.getMembersList().stream()
                        .anyMatch(other -> other.getAssignedList().contains(partition)
                                && !other.getServedList().contains(partition)))
                .forEach(keep::add);
        return keep;
    }

    /** How many members serve a partition. */
    static long copies(Roster roster, int partition) {
        return roster.getMembersList().stream()
                .filter(member -> member.getServedList().contains(partition))
                .count();
    }

    static Optional<Roster.Member> member(Roster roster, String url) {
        return roster.getMembersList().stream()
                .filter(member -> member.getUrl().equals(url))
                .findAny();
    }

    static boolean isPresent(Roster.MemberOrBuilder member) {
        return member.getAbsentSinceMs() == 0;
    }

    static boolean isOverdue(Roster.MemberOrBuilder member, long nowMs, Duration failover) {
        return !isPresent(member) && nowMs - member.getAbsentSinceMs() >= failover.toMillis();
    }

    private static PartitionPlacement.Member forPlacement(Roster.MemberOrBuilder member) {
        return new PartitionPlacement.Member(
                member.getUrl(),
                Set.copyOf(member.getAssignedList()),
                Set.copyOf(member.getStoredList()),
                isPresent(member));
    }
}
