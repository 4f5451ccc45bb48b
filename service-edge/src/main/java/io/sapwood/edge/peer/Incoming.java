package io.sapwood.edge.peer;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.grpc.server.GrpcServerRequest;
import java.util.function.Consumer;

/** A stream that a peer has opened to this replica. Safe for any thread. */
public final class Incoming<Q, R> {
    private final Context loop = Vertx.currentContext();
    private final GrpcServerRequest<Q, R> request;
    private final Promise<Void> over = Promise.promise();

    Incoming(GrpcServerRequest<Q, R> request) {
        this.request = request;
        request.errorHandler(error -> end()).exceptionHandler(failure -> end()).endHandler(end -> end());
    }

    /** Call on the event loop, where the handler then runs. */
    public void onMessage(Consumer<Q> handler) {
        request.handler(handler::accept);
    }

    /** Runs the action on the event loop once either side has ended the stream. */
    public void whenOver(Runnable action) {
        over.future().onComplete(any -> action.run());
    }

    /** Completes when the message has left, or cannot. */
    public Future<Void> send(R reply) {
        Promise<Void> sent = Promise.promise();
        loop.runOnContext(now -> {
            if (over.future().isComplete()) {
                sent.fail("The call is over");
            } else {
                request.response().write(reply).onComplete(sent);
            }
        });
        return sent.future();
    }

    public void end() {
        loop.runOnContext(now -> {
            if (over.tryComplete()) {
                request.response().end();
            }
        });
    }
}
