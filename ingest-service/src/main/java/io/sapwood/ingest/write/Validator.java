package io.sapwood.ingest.write;

import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryLimits;
import io.sapwood.engine.Validation;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.node.NodeSink;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Checks documents against schemas as they are parsed. Safe for any thread. */
public final class Validator implements AutoCloseable {
    /** Parses a document into a sink. */
    interface Parser<T> {
        T parse(NodeSink sink) throws IOException;
    }

    private final QueryLimits limits;

    /** Made when it is first needed. */
    private @Nullable QueryEngine engine;

    public Validator(QueryLimits limits) {
        this.limits = limits;
    }

    /** Throws {@link ErrorCode#INVALID_DOCUMENT} at the first fault. By then the sink may have had any of the nodes. */
    <T> T parse(Parser<T> parser, NodeSink sink, Library library, String schema) throws IOException {
        return Validation.run(engine(), library, schema, validation -> {
            ValidatingSink validating = new ValidatingSink(sink, validation);
            T parsed = parser.parse(validating);
            validating.finish();
            return parsed;
        });
    }

    private synchronized QueryEngine engine() {
        if (engine == null) {
            engine = new QueryEngine(limits);
        }
        return engine;
    }

    @Override
    public synchronized void close() {
        if (engine != null) {
            engine.close();
        }
    }
}
