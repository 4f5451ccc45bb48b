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
import io.sapwood.model.log.Resources;
import io.sapwood.model.log.WriteBarrier;
import java.util.Optional;

/** The parts of the service, connected to Kafka from construction until {@link #close}. */
final class Ingest implements AutoCloseable {
    private final Resources parts = new Resources();
    private final WriteHandlers handlers;

    /** Takes over the cluster, and closes it in the end. */
    Ingest(Cluster cluster, Limits limits, String instanceId, Optional<WriteBarrier> barrier) {
        try {
            Catalog catalog = parts.add(new Catalog(parts.add(cluster)));
            CollectionAdmin collections = new CollectionAdmin(catalog, parts.add(new CatalogWriter(cluster, catalog)));
            XmlParser xml = new XmlParser(limits);
            UpdateParser updates = new UpdateParser(limits, xml);
            Documents documents = new Documents(parts.add(new Gateway(cluster, limits)), collections, xml, updates);
            parts.add(new UpdateForwarder(cluster, collections, updates, limits, instanceId));
            handlers = parts.add(new WriteHandlers(limits, documents, collections, barrier));
        } catch (RuntimeException e) {
            parts.close();
            throw e;
        }
    }

    WriteHandlers handlers() {
        return handlers;
    }

    @Override
    public void close() {
        parts.close();
    }
}
