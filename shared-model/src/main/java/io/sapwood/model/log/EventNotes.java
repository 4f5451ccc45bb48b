package io.sapwood.model.log;

import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * One note for each partition, about one of its node events. Kafka keeps them as the offsets of a group without members,
 * so they outlive a process and reach whichever labeler comes next.
 */
public enum EventNotes {
    /** What a labeler is about to try again. */
    ATTEMPT("sapwood-attempts"),

    /** What an operator has asked to be refused. */
    SKIP("sapwood-skips");

    public record Note(long offset, String text) {}

    private final String group;

    EventNotes(String group) {
        this.group = group;
    }

    public Optional<Note> read(Cluster cluster, int partition) {
        return Optional.ofNullable(Cluster.await(
                                cluster.admin().listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
                        .get(new TopicPartition(Topics.NODE_EVENTS, partition)))
                .map(stored -> new Note(stored.offset(), stored.metadata()));
    }

    /** Returns once it is durable. */
    public void write(Cluster cluster, int partition, Note note) {
        Cluster.await(cluster.admin()
                .alterConsumerGroupOffsets(
                        group,
                        Map.of(
                                new TopicPartition(Topics.NODE_EVENTS, partition),
                                new OffsetAndMetadata(note.offset(), note.text())))
                .all());
    }
}
