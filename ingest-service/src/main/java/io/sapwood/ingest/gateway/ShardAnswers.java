package io.sapwood.ingest.gateway;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.QueryOutcomes;
import io.sapwood.model.wire.Problem;
import io.sapwood.model.wire.Reply;
import io.sapwood.model.wire.Written;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Gathers the answers of the shards that each write a part of one query. For one thread. */
final class ShardAnswers {
    private final List<Written> written = new ArrayList<>();
    private final List<Problem> refusals = new ArrayList<>();

    /** The answer for the whole, once this is the last. */
    Optional<Reply> add(Reply part) {
        if (part.hasWritten()) {
            written.add(part.getWritten());
        } else {
            refusals.add(part.getProblem());
        }
        if (written.size() + refusals.size() < part.getParts()) {
            return Optional.empty();
        } else if (refusals.isEmpty()) {
            return Optional.of(
                    Reply.newBuilder().setWritten(QueryOutcomes.join(written)).build());
        }
        Problem first = refusals.get(0);
        // What a client may repeat unasked must not have changed anything.
        Problem whole = written.isEmpty()
                ? first
                : ErrorCode.WRITE_CONFLICT
                        .error(
                                first.getDetail() + " But " + written.size() + " of " + part.getParts()
                                        + " shards have written their parts, which changed "
                                        + written.stream()
                                                .mapToLong(Written::getChanged)
                                                .sum()
                                        + " documents. If the request has an Idempotency-Key, repeating it writes only the rest.")
                        .toProblem();
        return Optional.of(Reply.newBuilder().setProblem(whole).build());
    }
}
