package io.sapwood.edge.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import io.sapwood.api.v1.Item;
import io.sapwood.api.v1.QueryReply;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ReplyMessagesTest {
    private static final String AWKWARD = "\"\\[]{},:é한\n ";

    @Test
    void aReplyCutAnywhereComesOutAsItsItemsInOrder() throws IOException {
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            QueryReply.Builder whole = QueryReply.newBuilder().setMore(true);
            for (int items = 1 + random.nextInt(20); items > 0; items--) {
                whole.addItems(Item.newBuilder()
                        .setType("text")
                        .setValue(random.ints(random.nextInt(9), 0, AWKWARD.length())
                                .mapToObj(at -> AWKWARD.substring(at, at + 1))
                                .collect(Collectors.joining())));
            }
            JsonFormat.parser().merge("{\"children\": [{}, {}]}", whole.getPlanBuilder());
            Buffer json = Buffer.buffer(JsonFormat.printer().print(whole));

            ReplyMessages messages = new ReplyMessages(Operation.QUERY.rpc());
            QueryReply.Builder joined = QueryReply.newBuilder();
            int from = 0;
            for (int to = random.nextInt(40); to < json.length(); from = to, to += random.nextInt(80)) {
                Message part = messages.add(Call.Head.OK, json.getBuffer(from, to));
                joined.mergeFrom(part == null ? new byte[0] : part.toByteArray());
            }
            joined.mergeFrom(messages.finish(Call.Head.OK, json.getBuffer(from, json.length()))
                    .toByteArray());
            assertThat(joined.build()).as("seed %d", seed).isEqualTo(whole.build());
        }
    }
}
