package io.sapwood.query.route;

import io.sapwood.edge.Endpoints;
import io.sapwood.edge.call.Operation;
import io.sapwood.engine.Applications;
import io.sapwood.engine.QueryEngine;
import io.sapwood.mirror.Mirror;
import io.sapwood.query.watch.Subscriptions;

/** The table of reads. */
public final class ReadRoutes {
    private ReadRoutes() {}

    public static void install(
            Endpoints endpoints, Reads reads, QueryEngine engine, Mirror mirror, Subscriptions subscriptions) {
        WatchRoutes watches = new WatchRoutes(reads, engine, subscriptions);
        CollectionRoutes collections = new CollectionRoutes(reads);
        endpoints.serve(Operation.QUERY, new QueryRoute(reads, engine, mirror)::query);
        endpoints.serve(Operation.SEARCH, new SearchRoute(reads, engine)::search);
        endpoints.serve(Operation.JOIN, new JoinRoute(reads, engine)::join);
        new SqlRoutes(endpoints, reads, engine, mirror).install();
        endpoints.serve(Operation.LABELS, new LabelsRoute(reads, engine)::labels);
        endpoints.serve(Operation.VERIFY, collections::verify);
        endpoints.serve(Operation.LIST_COLLECTIONS, collections::collections);
        endpoints.serve(Operation.GET_COLLECTION, collections::collection);
        endpoints.serve(Operation.LIST_DOCUMENTS, collections::documents);
        endpoints.serve(Operation.GET_DOCUMENT, collections::document);
        HistoryRoutes history = new HistoryRoutes(reads, engine);
        endpoints.serve(Operation.LIST_VERSIONS, history::versions);
        endpoints.serve(Operation.DIFF, history::diff);
        endpoints.serve(Operation.LIST_RESOURCES, collections::resources);
        endpoints.serve(Operation.GET_RESOURCE, collections::resource);
        endpoints.serve(Operation.CHANGES, watches::changes);
        endpoints.serve(Operation.WATCH, watches::watch);
        endpoints.serveApplications(new ApplicationRoute(endpoints, reads, new Applications(engine))::answer);
        endpoints.servePage("io/sapwood/query/console");
    }
}
