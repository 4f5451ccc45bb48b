package io.sapwood.ingest.update;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.UpdateQuery;

/**
 * An update in XQuery.
 *
 * @param document the name of its context item, or empty
 */
public record UpdateQueryParser(UpdateQuery query, String document) {
    /** The conditions, with the fingerprint that their key needs. A dry run leaves no trace, and so has no key. */
    public Conditions seal(Conditions conditions) {
        if (document.isEmpty()
                && (conditions.getMustExist()
                        || conditions.getMustNotExist()
                        || conditions.getBarredVersionsCount() > 0)) {
            throw ErrorCode.BAD_REQUEST.error("A condition on a version needs a \"document\" whose version it is.");
        }
        return query.getDryRun()
                ? conditions.toBuilder().clearIdempotencyKey().build()
                : ConditionParser.sealed(conditions, NodeEvent.BodyCase.QUERY, query);
    }
}
