package io.sapwood.model.log;

import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.wire.NodeEvent;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;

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

    /** The refusal of a write of several events, whose labeler has lost the first of them. */
    public static SapwoodException interrupted() {
        return ErrorCode.UNAVAILABLE.error("The upload was interrupted, and nothing of it is stored. Send it again.");
    }
}
