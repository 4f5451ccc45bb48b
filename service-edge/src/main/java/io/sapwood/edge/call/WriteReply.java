package io.sapwood.edge.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.WriteBarrier;
import io.vertx.core.buffer.Buffer;
import java.util.Optional;
import java.util.OptionalLong;

/** The answer to a write that has happened, with the point in the log that it reports. */
public record WriteReply(int status, JsonNode body, OptionalLong version) {
    /** Sends it once the reads at this address, if there are any, can see the write. */
    @SuppressWarnings("FutureReturnValueIgnored") // The call takes both outcomes.
    public void send(Call call, Optional<WriteBarrier> barrier) {
        String token = body.path("token").asText();
        barrier.map(reads -> reads.visible(Token.parse(token)))
                .orElseGet(() -> completedFuture(null))
                .whenComplete((visible, late) -> {
                    if (late == null) {
                        call.head(new Call.Head(status, Call.JSON, version));
                        call.end(Buffer.buffer(body + "\n"));
                    } else {
                        call.fail(ErrorCode.OUTCOME_UNKNOWN.error("The write is durable, so do not repeat it, but reads"
                                + " do not see it yet. To wait for it, pass \"after\": \"" + token + "\"."));
                    }
                });
    }
}
