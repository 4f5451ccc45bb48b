package io.sapwood.edge.peer;

import io.grpc.MethodDescriptor;
import io.sapwood.edge.grpc.Problems;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.peer.Beat;
import io.sapwood.model.peer.PeerGrpc;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.grpc.common.GrpcMessageDecoder;
import io.vertx.grpc.common.GrpcMessageEncoder;
import io.vertx.grpc.common.ServiceMethod;
import io.vertx.grpc.common.ServiceName;
import io.vertx.grpc.server.GrpcServer;
import io.vertx.grpc.server.GrpcServerOptions;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** The rpcs that a replica offers its peers. A caller without a peer's proof is refused before any message is read. */
public final class PeerRoutes {
    /** What the paths of all start with. */
    public static final String ROOT = "/" + PeerGrpc.SERVICE_NAME + "/";

    private final Router router;
    private final PeerKeys keys;
    private final Set<Incoming<?, ?>> open = ConcurrentHashMap.newKeySet();
    private volatile boolean stopping;

    public PeerRoutes(Router router, PeerKeys keys) {
        this.router = router;
        this.keys = keys;
        serve(PeerGrpc.getPulseMethod(), call -> {
            Vertx vertx = Vertx.currentContext().owner();
            long timer = vertx.setPeriodic(0, Peers.BEAT.toMillis(), id -> call.send(Beat.getDefaultInstance()));
            call.onMessage(beat -> {});
            call.whenOver(() -> vertx.cancelTimer(timer));
        });
    }

    /** The handler runs on the event loop. */
    public <Q, R> void serve(MethodDescriptor<Q, R> method, Consumer<Incoming<Q, R>> handler) {
        ServiceMethod<Q, R> route = ServiceMethod.server(
                ServiceName.create(PeerGrpc.SERVICE_NAME),
                method.getBareMethodName(),
                GrpcMessageEncoder.marshaller(method.getResponseMarshaller()),
                GrpcMessageDecoder.unmarshaller(method.getRequestMarshaller()));
        router.post("/" + method.getFullMethodName()).handler(context -> {
            Optional<PeerKeys.Proofs> proofs = keys.recognise(context.request().getHeader(PeerKeys.HEADER));
            if (proofs.isEmpty() || stopping) {
                Problems.refuse(
                        context.request(),
                        stopping
                                ? ErrorCode.UNAVAILABLE.error("The server is stopping.")
                                : ErrorCode.FORBIDDEN.error("Only the replicas of this cluster can call this."));
                return;
            }
            context.response().putHeader(PeerKeys.HEADER, proofs.get().own());
            GrpcServer.server(context.vertx(), new GrpcServerOptions().setMaxMessageSize(Peers.MAX_MESSAGE_BYTES))
                    .callHandler(route, request -> {
                        Incoming<Q, R> call = new Incoming<>(request);
                        open.add(call);
                        call.whenOver(() -> open.remove(call));
                        context.addEndHandler(ended -> call.end());
                        handler.accept(call);
                    })
                    .handle(context.request());
            context.request().resume();
        });
    }

    /** Ends every stream and takes no more, so that a server which is stopping need not wait for them. */
    public void dismiss() {
        stopping = true;
        open.forEach(Incoming::end);
    }
}
