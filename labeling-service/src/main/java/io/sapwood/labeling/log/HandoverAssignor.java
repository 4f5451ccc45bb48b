package io.sapwood.labeling.log;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.log.PartitionPlacement;
import io.sapwood.model.log.Topics;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.ConsumerPartitionAssignor;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.common.Configurable;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Deals the partitions to the labelers, and moves one only once its next writer has caught up with it. Until then that one is told
 * to warm it up, and the present writer goes on. Kafka makes this by reflection.
 *
 * <p>It has the name of Kafka's own cooperative assignor, and its user data starts as that one's does, with the generation. So
 * labelers of the releases which used that can be in the same group. Those say nothing of warmth, and get their partitions at once.
 */
public final class HandoverAssignor implements ConsumerPartitionAssignor, Configurable {
    /** The setting whose value is the consumer's {@link WarmUp}. */
    static final String WARM_UP = "sapwood.warm-up";

    /** The number of partitions of the log. */
    static final String PARTITIONS = "sapwood.partitions";

    /** Is called on the thread that polls. */
    interface WarmUp {
        /** From now on, these are the partitions that it is to catch up with. */
        void follow(Set<Integer> partitions);

        /** Those of them that it has caught up with. */
        Set<Integer> announce();
    }

    /** @param warm null for a labeler that cannot warm up */
    record Candidate(
            String id, Set<Integer> owned, @Nullable Set<Integer> warm) {}

    /** What a labeler is to write, and what it is to warm up. */
    record Share(Set<Integer> written, Set<Integer> warming) {}

    private @Nullable WarmUp warmUp;
    private int partitions;
    private int generation = -1;

    @Override
    public void configure(Map<String, ?> settings) {
        warmUp = (WarmUp) settings.get(WARM_UP);
        partitions = (Integer) requireNonNull(settings.get(PARTITIONS));
    }

    @Override
    public String name() {
        return CooperativeStickyAssignor.COOPERATIVE_STICKY_ASSIGNOR_NAME;
    }

    @Override
    public List<RebalanceProtocol> supportedProtocols() {
        return List.of(RebalanceProtocol.COOPERATIVE, RebalanceProtocol.EAGER);
    }

    @Override
    public ByteBuffer subscriptionUserData(Set<String> topics) {
        Set<Integer> warm = requireNonNull(warmUp).announce();
        return encode(IntStream.concat(
                IntStream.of(generation, warm.size()), warm.stream().mapToInt(partition -> partition)));
    }

    @Override
    public GroupAssignment assign(org.apache.kafka.common.Cluster metadata, GroupSubscription group) {
        Map<String, Subscription> members = group.groupSubscription();
        Map<String, Share> shares = deal(
                members.entrySet().stream()
                        .map(member -> {
                            List<Integer> said = decode(member.getValue().userData());
                            return new Candidate(
                                    nameOf(member),
                                    member.getValue().ownedPartitions().stream()
                                            .map(TopicPartition::partition)
                                            .collect(Collectors.toSet()),
                                    said.size() < 2 ? null : Set.copyOf(said.subList(2, said.size())));
                        })
                        .toList(),
                partitions);
        return new GroupAssignment(members.entrySet().stream().collect(Collectors.toMap(Map.Entry::getKey, member -> {
            Share share = requireNonNull(shares.get(nameOf(member)));
            return new Assignment(
                    share.written().stream()
                            .map(partition -> new TopicPartition(Topics.NODE_EVENTS, partition))
                            .toList(),
                    encode(share.warming().stream().mapToInt(partition -> partition)));
        })));
    }

    /** A partition that one labeler gives up goes to nobody in that round, as Kafka demands. The next round follows by itself. */
    static Map<String, Share> deal(List<Candidate> candidates, int partitions) {
        Map<String, SortedSet<Integer>> targets = PartitionPlacement.deal(
                candidates.stream()
                        .map(each -> new PartitionPlacement.Member(
                                each.id(), each.owned(), Objects.requireNonNullElse(each.warm(), Set.of()), true))
                        .toList(),
                partitions,
                1);
        Map<String, Share> shares = candidates.stream()
                .collect(Collectors.toMap(Candidate::id, each -> new Share(new TreeSet<>(), new TreeSet<>())));
        for (Candidate next : candidates) {
            Share own = requireNonNull(shares.get(next.id()));
            for (int partition : requireNonNull(targets.get(next.id()))) {
                Optional<Candidate> writer = candidates.stream()
                        .filter(each -> each.owned().contains(partition))
                        .findFirst();
                if (writer.isEmpty() || next.owned().contains(partition)) {
                    own.written().add(partition);
                    continue;
                }
                own.warming().add(partition);
                if (next.warm() != null && !next.warm().contains(partition)) {
                    requireNonNull(shares.get(writer.get().id())).written().add(partition);
                }
            }
        }
        return shares;
    }

    @Override
    public void onAssignment(Assignment assignment, ConsumerGroupMetadata metadata) {
        generation = metadata.generationId();
        requireNonNull(warmUp).follow(Set.copyOf(decode(assignment.userData())));
    }

    /** A member's id changes when it restarts, and ties are to fall as they did. */
    private static String nameOf(Map.Entry<String, Subscription> member) {
        return member.getValue().groupInstanceId().orElse(member.getKey());
    }

    private static ByteBuffer encode(IntStream numbers) {
        int[] all = numbers.toArray();
        ByteBuffer bytes = ByteBuffer.allocate(all.length * Integer.BYTES);
        bytes.asIntBuffer().put(all);
        return bytes;
    }

    private static List<Integer> decode(@Nullable ByteBuffer bytes) {
        IntBuffer numbers = bytes == null ? IntBuffer.allocate(0) : bytes.asIntBuffer();
        return IntStream.range(0, numbers.remaining()).mapToObj(numbers::get).toList();
    }
}
