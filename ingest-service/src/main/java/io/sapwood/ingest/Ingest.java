package io.sapwood.ingest;

import io.sapwood.ingest.gateway.Gateway;
import io.sapwood.ingest.http.WriteHandlers;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.stream.UpdateForwarder;
import io.sapwood.ingest.update.UpdateParser;
import io.sapwood.ingest.write.CollectionAdmin;
import io.sapwood.ingest.write.Documents;
import io.sapwood.ingest.xml.XmlParser;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CatalogWriter;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.WriteBarrier;
import java.util.Optional;

/** The parts of the service, connected to Kafka from construction until {@link #close}. */
final class Ingest implements AutoCloseable {
    private final Cluster cluster;
    private final Catalog catalog;
    private final CatalogWriter catalogWriter;
    private final Gateway gateway;
    private final WriteHandlers handlers;
    private final UpdateForwarder forwarder;

    /** Takes over the cluster, and closes it in the end. */
    Ingest(Cluster cluster, Limits limits, String instanceId, Optional<WriteBarrier> barrier) {
        this.cluster = cluster;
        catalog = new Catalog(cluster);
        catalogWriter = new CatalogWriter(cluster, catalog);
        gateway = new Gateway(cluster, limits);
        CollectionAdmin collections = new CollectionAdmin(catalog, catalogWriter);
        XmlParser xml = new XmlParser(limits);
        UpdateParser updates = new UpdateParser(limits, xml);
        handlers = new WriteHandlers(limits, new Documents(gateway, collections, xml, updates), collections, barrier);
        forwarder = new UpdateForwarder(cluster, collections, updates, instanceId);
    }

    WriteHandlers handlers() {
        return handlers;
    }

    @Override
    public void close() {
        handlers.close();
        forwarder.close();
        gateway.close();
        catalogWriter.close();
        catalog.close();
        cluster.close();
    }
}
