package io.sapwood.query.route;

import com.google.protobuf.ByteString;
import io.sapwood.edge.Endpoints;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.sapwood.edge.http.ApplicationCall;
import io.sapwood.edge.http.Forms;
import io.sapwood.engine.Applications;
import io.sapwood.engine.rest.Application;
import io.sapwood.engine.rest.FormTokens;
import io.sapwood.engine.rest.Invocation;
import io.sapwood.engine.rest.RestRequest;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/** RESTXQ: a collection's endpoints, and after those its files. */
final class ApplicationRoute {
    private final Endpoints endpoints;
    private final Reads reads;
    private final Applications applications;

    ApplicationRoute(Endpoints endpoints, Reads reads, Applications applications) {
        this.endpoints = endpoints;
        this.reads = reads;
        this.applications = applications;
    }

    void answer(ApplicationCall call) {
        reads.withBytes(call, body -> {
            CollectionInfo collection = reads.collection(call);
            Visit visit = new Visit(call, collection, body);
            applications
                    .known(collection.library())
                    .ifPresentOrElse(
                            visit::route,
                            () -> reads.reached(call, null, current -> {
                                Application application = applications.of(current.library());
                                Reads.answerFailure(
                                        call,
                                        CompletableFuture.runAsync(
                                                () -> visit.route(application),
                                                task -> call.loop().runOnContext(now -> task.run())));
                            }));
        });
    }

    /** One request, from when its body has arrived. */
    private final class Visit {
        private final ApplicationCall call;
        private final CollectionInfo collection;
        private final RestRequest request;

        Visit(ApplicationCall call, CollectionInfo collection, byte[] body) {
            this.call = call;
            this.collection = collection;

            request = new RestRequest(
                    call.method(),
                    call.segments(),
                    call.query(),
                    Forms.ofBody(Objects.requireNonNullElse(call.header("Content-Type"), ""), body),
                    name -> name.equalsIgnoreCase(FormToken.HEADER)
                            ? token().value()
                            : name.equalsIgnoreCase("Authorization") ? null : call.header(name),
                    ByteString.copyFrom(body),
                    call.baseUri(),
                    call.uri());
        }

        /** On the event loop. */
        void route(Application application) {
            boolean trusted = !call.isFromPage();
            if (!trusted && token().isIn(request)) {
                trusted = true;
                call.letRead("null");
                if (request.method().equals("OPTIONS") && call.header("Access-Control-Request-Method") != null) {
                    endEmpty();
                    return;
                }
            }
            Optional<Invocation> invocation = find(application);
            if (invocation.isEmpty()) {
                if (!PageFiles.send(call, collection.resources())) {
                    throw application
                            .fault()
                            .orElseGet(() -> ErrorCode.NOT_FOUND.error("The collection has no endpoint or file at /"
                                    + String.join("/", request.segments()) + "."));
                }
            } else if (!invocation.get().isUpdating()) {
                respond(invocation.get());
            } else if (trusted) {
                update(invocation.get());
            } else {
                throw ErrorCode.FORBIDDEN.error("A page can call an updating endpoint only with the parameter "
                        + FormTokens.FIELD + ", which the forms of the application's own pages are given.");
            }
        }

        private Optional<Invocation> find(Application application) {
            try {
                return application.route(request);
            } catch (SapwoodException e) {
                call.headers(List.of(Map.entry("Allow", String.join(", ", application.methodsAt(request.segments())))));
                throw e;
            }
        }

        private void update(Invocation invocation) {
            Reads.answerFailure(
                    call,
                    endpoints
                            .callFor(call, Operation.UPDATE, invocation.toJson())
                            .thenAccept(reply -> {
                                if (reply.path("items").isEmpty()) {
                                    endEmpty();
                                } else {
                                    reads.collection(call, null, reader(invocation.answering(reply.path("items"))));
                                }
                            }));
        }

        private void respond(Invocation invocation) {
            reads.collectionByPace(call, null, List.of(collection.name(), invocation.query()), reader(invocation));
        }

        private Reads.Reader reader(Invocation invocation) {
            boolean wantsPage = String.valueOf(call.header("Accept")).contains("html");
            return read -> applications.respond(
                    invocation,
                    request,
                    wantsPage ? token().value() : null,
                    read.subject(),
                    (head, mediaType) -> {
                        call.headers(head.headers());
                        call.head(new Call.Head(head.status(), mediaType, OptionalLong.empty()));
                    },
                    read.out(),
                    read.cancellation());
        }

        private void endEmpty() {
            call.head(new Call.Head(204, Call.JSON, OptionalLong.empty()));
            call.end(Buffer.buffer());
        }

        private FormToken token() {
            return FormToken.of(call, collection);
        }
    }
}
