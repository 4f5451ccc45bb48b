package io.sapwood.query.shard;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;

/** Why a holder has done nothing for a request. These pass only between replicas. */
enum Refusal {
    NOT_HELD,
    /** It is worth asking again. */
    BEHIND,
    /** It is worth asking again, with more patience. */
    SILENT;

    SapwoodException error(String detail) {
        return new SapwoodException(ErrorCode.UNAVAILABLE.status(), name(), detail, 0, 0);
    }

    /** Whether another holder might not have this problem. */
    static boolean isHoldersOwn(SapwoodException problem) {
        return problem.status() == ErrorCode.UNAVAILABLE.status() || ErrorCode.TOO_MANY_REQUESTS.is(problem);
    }

    boolean is(SapwoodException problem) {
        return problem.code().equals(name());
    }
}
