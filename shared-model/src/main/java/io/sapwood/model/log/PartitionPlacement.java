package io.sapwood.model.log;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Deals the copies of partitions to the members of a group. Copies stay where they are unless the members' shares would differ by
 * more than one, and then go where there is least to fetch. The same members always get the same deal.
 */
public final class PartitionPlacement {
    /**
     * One that takes partitions.
     *
     * @param assigned what the last deal gave it
     * @param stored what it has data of
     * @param isPresent if not, it keeps its share, and neither gains nor loses
     */
    public record Member(String id, Set<Integer> assigned, Set<Integer> stored, boolean isPresent) {
        private int cost(int partition) {
            return assigned.contains(partition) ? 0 : isPresent && stored.contains(partition) ? 1 : FULL_COST;
        }
    }

    private record Move(Member from, Member to, int partition) {}

    private static final int FULL_COST = 2;

    private final Map<Member, SortedSet<Integer>> shares = new TreeMap<>(Comparator.comparing(Member::id));

    private PartitionPlacement(Collection<Member> members) {
        members.forEach(member -> shares.put(member, new TreeSet<>()));
    }

    /** By member. No member has two copies of a partition, so with too few members there are fewer. */
    public static Map<String, SortedSet<Integer>> deal(Collection<Member> members, int partitions, int copies) {
        PartitionPlacement placement = new PartitionPlacement(members);
        for (int cost = 0; cost <= FULL_COST; cost++) {
            for (int partition = 0; partition < partitions; partition++) {
                placement.fill(partition, copies, cost);
            }
        }
        placement.balance();
        return placement.shares.entrySet().stream()
                .collect(Collectors.toMap(share -> share.getKey().id(), Map.Entry::getValue));
    }

    private void fill(int partition, int copies, int cost) {
        long placed = shares.values().stream()
                .filter(share -> share.contains(partition))
                .count();
        shares.keySet().stream()
                .filter(member -> member.cost(partition) == cost && (member.isPresent() || cost == 0))
                .sorted(Comparator.comparingInt(this::load))
                .limit(copies - placed)
                .toList()
                .forEach(member -> share(member).add(partition));
    }

    private void balance() {
        for (Optional<Move> next = bestMove(); next.isPresent(); next = bestMove()) {
            share(next.get().from()).remove(next.get().partition());
            share(next.get().to()).add(next.get().partition());
        }
    }

    private Optional<Move> bestMove() {
        List<Member> present =
                shares.keySet().stream().filter(Member::isPresent).toList();
        return present.stream()
                .flatMap(from -> present.stream()
                        .filter(to -> load(from) - load(to) > 1)
                        .flatMap(to -> share(from).stream()
                                .filter(partition -> !share(to).contains(partition))
                                .map(partition -> new Move(from, to, partition))))
                .min(Comparator.comparingInt((Move move) -> load(move.to()) - load(move.from()))
                        .thenComparingInt(move ->
                                move.to().cost(move.partition()) - move.from().cost(move.partition())));
    }

    private int load(Member member) {
        return share(member).size();
    }

    private SortedSet<Integer> share(Member member) {
        return requireNonNull(shares.get(member));
    }
}
