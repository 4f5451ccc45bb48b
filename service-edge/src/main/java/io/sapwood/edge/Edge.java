package io.sapwood.edge;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.quarkus.arc.Unremovable;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.configuration.MemorySize;
import io.sapwood.edge.access.AccessControl;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.DiskRoom;
import io.sapwood.model.log.Resources;
import io.smallrye.config.Expressions;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import jakarta.interceptor.Interceptor;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;
import org.jspecify.annotations.Nullable;

/** What the services of one process share: settings, Kafka, endpoints, metrics and readiness. */
@Singleton
@Unremovable
public final class Edge {
    private static final long RELOAD_TOKENS_MS = 2_000;
    private static final Pattern SECRET = Pattern.compile(".*(password|\\.jaas\\.config|\\.keystore\\.key)");

    private final Config config;
    private final Instance<HealthCheck> readiness;
    private final PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Endpoints endpoints;
    private final Resources connections = new Resources();
    private @Nullable List<HealthCheck> checks;
    private @Nullable Cluster cluster;
    private @Nullable Catalog catalog;
    private @Nullable DiskRoom room;

    Edge(Config config, Router router, Vertx vertx, @Readiness Instance<HealthCheck> readiness) {
        this.config = config;
        this.readiness = readiness;
        AccessControl access = new AccessControl(this::text, config.getValue("quarkus.http.host", String.class));
        endpoints = new Endpoints(router, access, meters, this::isReady);
        if (access.asksForTokens()) {
            vertx.setPeriodic(RELOAD_TOKENS_MS, id -> vertx.executeBlocking(Executors.callable(access::reload)));
        }
        new JvmMemoryMetrics().bindTo(meters);
        new ProcessorMetrics().bindTo(meters);
    }

    /** A timer with buckets from a millisecond to half a minute. */
    public static Timer.Builder histogram(String name, String description) {
        return Timer.builder(name)
                .description(description)
                .serviceLevelObjectives(IntStream.of(1, 3, 10, 30, 100, 300, 1_000, 3_000, 10_000, 30_000)
                        .mapToObj(Duration::ofMillis)
                        .toArray(Duration[]::new));
    }

    /** Quarkus listens only once every service has started, so none of them is asked before its routes are there. */
    public Endpoints endpoints() {
        return endpoints;
    }

    public MeterRegistry meters() {
        return meters;
    }

    /** Where it listens. One that listens on all addresses gives that of its host's name. */
    public String ownUrl() {
        boolean isPlain =
                text("quarkus.http.insecure-requests").orElse("enabled").equalsIgnoreCase("enabled");
        int port = config.getValue(isPlain ? "quarkus.http.port" : "quarkus.http.ssl-port", Integer.class);
        String host = config.getValue("quarkus.http.host", String.class);
        try {
            host = InetAddress.getByName(host).isAnyLocalAddress()
                    ? InetAddress.getLocalHost().getHostAddress()
                    : host;
        } catch (UnknownHostException e) {
            throw ErrorCode.BAD_SETTING.error("This host has no address. Set sapwood.query.advertised-url.");
        }
        return (isPlain ? "http://" : "https://") + (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }

    /** What the readiness probe would say. */
    public synchronized boolean isReady() {
        if (checks == null) {
            checks = readiness.stream().toList();
        }
        return checks.stream().allMatch(check -> check.call().getStatus() == HealthCheckResponse.Status.UP);
    }

    /** The Kafka cluster of the settings. It connects on first use, and stays open until all services have stopped. */
    public synchronized Cluster cluster() {
        if (cluster == null) {
            cluster = connections.add(new Cluster(this::text));
        }
        return cluster;
    }

    /** Likewise its catalog. */
    public synchronized Catalog catalog() {
        if (catalog == null) {
            catalog = connections.add(new Catalog(cluster()));
        }
        return catalog;
    }

    /** Likewise the watch on the disks. */
    public synchronized DiskRoom room() {
        if (room == null) {
            room = connections.add(new DiskRoom(
                    cluster(), setting(DiskRoom.SETTING, MemorySize.class).map(MemorySize::asLongValue)));
        }
        return room;
    }

    void stop(@Observes @Priority(Interceptor.Priority.LIBRARY_AFTER) ShutdownEvent event) {
        connections.close();
    }

    /** A secret is taken as it is written. In any other setting, {@code ${name}} stands for another. */
    public Optional<String> text(String name) {
        return SECRET.matcher(name).matches()
                ? Expressions.withoutExpansion(() -> setting(name, String.class))
                : setting(name, String.class);
    }

    public <T> Optional<T> setting(String name, Class<T> type) {
        return config.getOptionalValue(name, type);
    }
}
