package io.sapwood.edge.grpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import io.sapwood.api.v1.Chunk;
import io.sapwood.api.v1.QueryReply;
import io.sapwood.api.v1.SqlReply;
import io.sapwood.edge.call.Call;
import io.vertx.core.buffer.Buffer;
import org.jspecify.annotations.Nullable;

/**
 * Turns the body of one reply into messages as it is written. A streamed JSON reply starts with a list of objects, and is
 * cut between them. That of SQL has its columns before that list, and they go with the first message.
 */
final class ReplyMessages {
    private static final JsonFormat.Parser PARSER = JsonFormat.parser();

    /** The nesting of brackets between the elements of the list. */
    private static final int IN_LIST = 2;

    private final MethodDescriptor rpc;

    /** What has not been sent. It starts as a reply does, up to the bracket of the list. */
    private Buffer held = Buffer.buffer();

    private int fieldStart = 1;
    private int listStart;

    /** How many lists have yet to end, up to the one that is cut. */
    private int listsLeft;

    private int nesting;
    private boolean inString;
    private boolean escaped;

    ReplyMessages(MethodDescriptor rpc) {
        this.rpc = rpc;
        listsLeft = rpc.getOutputType().equals(SqlReply.getDescriptor()) ? 2 : 1;
    }

    /** The message that this part completes, if any. */
    @Nullable
    Message add(Call.Head head, Buffer part) {
        if (isBytes(head)) {
            return chunk(head, part);
        }
        int from = held.length();
        held.appendBuffer(part);
        int comma = rpc.isServerStreaming() ? lastCommaInList(from) : -1;
        if (comma < 0) {
            return null;
        }
        Message message = parse(held.getString(0, comma) + "]}");
        Buffer opening = Buffer.buffer("{").appendBuffer(held, fieldStart, listStart - fieldStart);
        fieldStart = 1;
        listStart = opening.length();
        held = opening.appendBuffer(held, comma + 1, held.length() - comma - 1);
        return message;
    }

    Message finish(Call.Head head, Buffer last) {
        return isBytes(head) ? chunk(head, last) : parse(held.appendBuffer(last).toString());
    }

    Message event(Call.Event event) {
        return parse("{\"id\":\"" + event.id() + "\""
                + (event.type().isEmpty() ? "" : ",\"" + event.type() + "\":" + event.json()) + "}");
    }

    private boolean isBytes(Call.Head head) {
        return rpc.getOutputType().equals(Chunk.getDescriptor())
                || !head.mediaType().equals(Call.JSON);
    }

    private Message chunk(Call.Head head, Buffer data) {
        if (rpc.getOutputType().equals(QueryReply.getDescriptor())) {
            return QueryReply.newBuilder()
                    .setSerialized(ByteString.copyFrom(data.getBytes()))
                    .setMediaType(head.mediaType())
                    .build();
        }
        return Chunk.newBuilder()
                .setData(ByteString.copyFrom(data.getBytes()))
                .setVersion(head.version().orElse(0))
                .build();
    }

    private int lastCommaInList(int from) {
        int comma = -1;
        for (int at = from; at < held.length() && listsLeft > 0; at++) {
            byte next = held.getByte(at);
            if (inString) {
                inString = escaped || next != '"';
                escaped = !escaped && next == '\\';
                continue;
            }
            switch (next) {
                case '"' -> inString = true;
                case '{', '[' -> listStart = ++nesting == IN_LIST ? at + 1 : listStart;
                case '}', ']' -> listsLeft -= --nesting < IN_LIST ? 1 : 0;
                case ',' -> {
                    comma = nesting == IN_LIST && listsLeft == 1 ? at : comma;
                    fieldStart = nesting < IN_LIST ? at + 1 : fieldStart;
                }
                default -> {}
            }
        }
        return comma;
    }

    private Message parse(String json) {
        Message.Builder message = DynamicMessage.newBuilder(rpc.getOutputType());
        try {
            PARSER.merge(json, message);
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException(
                    "A reply does not fit " + rpc.getOutputType().getName(), e);
        }
        return message.build();
    }
}
