package io.sapwood.engine;

import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.OutOfReach;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.wire.UpdateQuery;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds out what a query would write, on all documents of its subject or on one alone. It changes nothing. */
record UpdatingQuery(Sandboxes sandboxes, UpdateQuery query, Subject subject, Cancellation cancellation) {
    /** @param document the name of its context item */
    UpdateResult evaluate(@Nullable String document) {
        return evaluateOn(sandbox -> subject.forest(sandbox, document).withoutWordIndex());
    }

    /** Empty if the query reads any other document. */
    Optional<UpdateResult> evaluateWithin(String document) {
        try {
            return Optional.of(evaluateOn(
                    sandbox -> Forest.within(sandbox, subject.documents().open(document), subject.settings())));
        } catch (OutOfReach e) {
            return Optional.empty();
        }
    }

    private UpdateResult evaluateOn(Function<Sandbox, Forest> documents) {
        try {
            return sandboxes.confined(subject.library(), cancellation, (compiler, guard) -> {
                try (Forest forest = documents.apply(compiler.sandbox)) {
                    return new Evaluation(compiler, forest, subject.neighbours()).update(query);
                }
            });
        } catch (SapwoodException e) {
            throw NamespaceHints.added(
                    e,
                    query.getText(),
                    query.getNamespacesMap(),
                    subject.documents().paths());
        }
    }
}
