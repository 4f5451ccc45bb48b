package io.sapwood.model.log;

import java.util.Optional;
import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.model.wire.NodeEvent;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import java.util.Objects;

/** What those who send and those who read node events have in common. */
public final class NodeEvents {
    private NodeEvents() {}

    /** Empty for a record that no ingest-service wrote. */
    public static Optional<NodeEvent> parse(ConsumerRecord<byte[], byte[]> record) {
        try {
            return Optional.of(NodeEvent.parseFrom(Objects.requireNonNullElse(record.value(), new byte[0])))
                    .filter(event -> event.getFormat() > 0);
        } catch (InvalidProtocolBufferException e) {
            return Optional.empty();
        }
    }
}
