package io.sapwood.query.shard;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.log.Topics;
import io.sapwood.model.peer.Candidacy;
import io.sapwood.model.peer.Roster;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.ConsumerPartitionAssignor;
import org.apache.kafka.common.Configurable;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Carries rosters through Kafka's group protocol, as Kafka Streams does its standby tasks. Kafka gives a partition to one member
 * only, so what it assigns means nothing here, and the roster is the user data of each one's assignment. Kafka makes this by reflection.
 */
public final class RosterAssignor implements ConsumerPartitionAssignor, Configurable {
    /** The setting whose value is the consumer's {@link Member}. */
    static final String MEMBER = "sapwood.member";

    /** Is called on the thread that polls. */
    interface Member {
        Candidacy candidacy();

        Roster decide(List<Candidacy> all);

        void accept(Roster roster);
    }

    private @Nullable Member member;

    @Override
    public void configure(Map<String, ?> settings) {
        member = (Member) settings.get(MEMBER);
    }

    @Override
    public String name() {
        return "sapwood-roster";
    }

    @Override
    public ByteBuffer subscriptionUserData(Set<String> topics) {
        return ByteBuffer.wrap(requireNonNull(member).candidacy().toByteArray());
    }

    @Override
    public GroupAssignment assign(org.apache.kafka.common.Cluster metadata, GroupSubscription group) {
        Map<String, Subscription> members = group.groupSubscription();
        byte[] roster = requireNonNull(member)
                .decide(members.values().stream()
                        .map(each -> parse(Candidacy.parser(), each.userData()))
                        .toList())
                .toByteArray();
        // Kafka warns of a topic that nobody is given.
        String first = Collections.min(members.keySet());
        List<TopicPartition> all = metadata.partitionsForTopic(Topics.LABEL_CHANGES).stream()
                .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
                .toList();
        return new GroupAssignment(members.keySet().stream()
                .collect(Collectors.toMap(
                        id -> id, id -> new Assignment(id.equals(first) ? all : List.of(), ByteBuffer.wrap(roster)))));
    }

    @Override
    public void onAssignment(Assignment assignment, ConsumerGroupMetadata metadata) {
        requireNonNull(member).accept(parse(Roster.parser(), assignment.userData()));
    }

    private static <T> T parse(Parser<T> parser, ByteBuffer bytes) {
        try {
            return parser.parseFrom(bytes);
        } catch (InvalidProtocolBufferException e) {
            throw new FormatException.Corrupt("A member of the replicas' group is no replica: " + e.getMessage());
        }
    }
}
