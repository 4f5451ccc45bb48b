package io.sapwood.standalone;

import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.nio.file.Path;
import java.util.Map;
import org.eclipse.microprofile.config.Config;
import org.jspecify.annotations.Nullable;

/** Starts the broker before the services, and stops it after them. */
@Singleton
final class BrokerLifecycle {
    private @Nullable EmbeddedBroker broker;

    void start(@Observes @Priority(1) StartupEvent event, Config config) {
        broker = new EmbeddedBroker(
                config.getValue("sapwood.standalone.broker-data", Path.class),
                config.getValue("sapwood.standalone.broker-port", Integer.class),
                config.getValue("sapwood.standalone.controller-port", Integer.class),
                config.getValue("sapwood.standalone.sync", Boolean.class) ? EmbeddedBroker.SYNCED : Map.of());
    }

    void stop(@Observes @Priority(Integer.MAX_VALUE) ShutdownEvent event) {
        if (broker != null) {
            broker.close();
            System.out.println("Sapwood has stopped.");
        }
    }
}
