package io.sapwood.ingest;

import io.micrometer.core.instrument.Gauge;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.sapwood.edge.Edge;
import io.sapwood.engine.QueryLimits;
import io.sapwood.ingest.gateway.Gateway;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.route.WriteHandlers;
import io.sapwood.ingest.route.WriteRoutes;
import io.sapwood.ingest.stream.UpdateForwarder;
import io.sapwood.ingest.update.UpdateParser;
import io.sapwood.ingest.write.CollectionAdmin;
import io.sapwood.ingest.write.Documents;
import io.sapwood.ingest.write.Validator;
import io.sapwood.ingest.xml.XmlParser;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CatalogWriter;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Pulse;
import io.sapwood.model.log.Resources;
import io.sapwood.model.log.WriteBarrier;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.spi.ObserverMethod;
import jakarta.inject.Singleton;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Optional;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/** Opens the service's parts in order, and closes them in reverse. */
@Singleton
final class IngestService {
    private final Resources parts = new Resources();
    private volatile boolean running;

    /** It comes last, as the other services go on starting in the background. */
    void start(
            @Observes @Priority(ObserverMethod.DEFAULT_PRIORITY + 1) StartupEvent event,
            Edge edge,
            Instance<WriteBarrier> barrier)
            throws UnknownHostException {
        Limits limits = limits(edge);
        Cluster cluster = edge.cluster();
        Catalog catalog = edge.catalog();
        Pulse pulse = parts.add(new Pulse(cluster));
        CollectionAdmin collections = new CollectionAdmin(
                catalog,
                parts.add(new CatalogWriter(cluster, catalog, pulse)),
                edge.room(),
                limits,
                cluster.partitions());
        XmlParser xml = new XmlParser(limits);
        UpdateParser updates = new UpdateParser(limits, xml);
        Validator validator = parts.add(new Validator(edge.setting("sapwood.ingest.validation-timeout", Duration.class)
                .map(QueryLimits::new)
                .orElseGet(QueryLimits::defaults)));
        Documents documents = new Documents(
                parts.add(new Gateway(cluster, catalog, pulse, limits)), collections, xml, updates, validator);
        parts.add(new UpdateForwarder(cluster, collections, updates, limits, instanceId(edge)));
        WriteRoutes.install(
                edge.endpoints(),
                parts.add(new WriteHandlers(limits, documents, collections)),
                barrier.isResolvable() ? Optional.of(barrier.get()) : Optional.empty());
        Gauge.builder("sapwood.ingest.partitions.away", pulse::countAway)
                .description("Partitions for which Kafka does not answer")
                .register(edge.meters());
        running = true;
    }

    void stop(@Observes ShutdownEvent event) {
        running = false;
        parts.close();
    }

    /** Kafka's absence does not count: a service that is taken out of its load balancer could not say 503. */
    @Produces
    @Readiness
    HealthCheck readiness() {
        return () -> HealthCheckResponse.named("ingest").status(running).build();
    }

    private static Limits limits(Edge edge) {
        Limits limits = Limits.DEFAULTS;
        for (Limit limit : Limit.values()) {
            limits =
                    limits.with(limit, edge.setting(limit.setting(), Long.class).orElse(limits.get(limit)));
        }
        return limits;
    }

    /** No two services that run at once have one host and port, and one that restarts mostly keeps both. */
    private static String instanceId(Edge edge) throws UnknownHostException {
        Optional<String> given = edge.text("sapwood.ingest.instance-id");
        return given.isPresent()
                ? given.get()
                : InetAddress.getLocalHost().getHostName() + "-"
                        + edge.text("quarkus.http.port").orElseThrow();
    }
}
