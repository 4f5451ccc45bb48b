package io.sapwood.edge.grpc;

import io.grpc.BindableService;
import io.grpc.Contexts;
import io.grpc.InternalServer;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerInterceptors;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.inprocess.InProcessServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.sapwood.api.v1.SapwoodGrpc;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.ext.web.RoutingContext;
import io.vertx.grpc.server.GrpcServer;
import io.vertx.grpc.server.GrpcServiceBridge;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** gRPC's own services of health and reflection. */
public final class StandardServices implements Handler<RoutingContext> {
    private static final long HEALTH_INTERVAL_MS = 1_000;

    private final HealthStatusManager health = new HealthStatusManager();
    private final BooleanSupplier ready;
    private @Nullable GrpcServer server;

    public StandardServices(BooleanSupplier ready) {
        this.ready = ready;
    }

    @Override
    public void handle(RoutingContext context) {
        reportHealth();
        server(context.vertx()).handle(context.request());
        context.request().resume();
    }

    /** Made on first use, which spares most servers a fifth of a second at their start. */
    @SuppressWarnings("deprecation") // Many tools still ask for the older version of reflection.
    private synchronized GrpcServer server(Vertx vertx) {
        if (server == null) {
            GrpcServer made = GrpcServer.server(vertx);
            GrpcServiceBridge.bridge(health.getHealthService()).bind(made);
            ServerInterceptor described = describing(InProcessServerBuilder.forName("description")
                    .addService(new SapwoodGrpc.SapwoodImplBase() {})
                    .addService(health.getHealthService())
                    .build());
            for (BindableService reflection :
                    List.of(ProtoReflectionServiceV1.newInstance(), ProtoReflectionService.newInstance())) {
                GrpcServiceBridge.bridge(ServerInterceptors.intercept(reflection, described))
                        .bind(made);
            }
            vertx.setPeriodic(HEALTH_INTERVAL_MS, id -> reportHealth());
            server = made;
        }
        return server;
    }

    private void reportHealth() {
        ServingStatus status = ready.getAsBoolean() ? ServingStatus.SERVING : ServingStatus.NOT_SERVING;
        health.setStatus(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, status);
        health.setStatus(SapwoodGrpc.SERVICE_NAME, status);
    }

    /** Reflection describes the grpc-java server that runs it. Vert.x is none, so it is shown one that never starts. */
    private static ServerInterceptor describing(Server description) {
        return new ServerInterceptor() {
            @Override
            public <Q, R> ServerCall.Listener<Q> interceptCall(
                    ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
                return Contexts.interceptCall(
                        io.grpc.Context.current().withValue(InternalServer.SERVER_CONTEXT_KEY, description),
                        call,
                        headers,
                        next);
            }
        };
    }
}
