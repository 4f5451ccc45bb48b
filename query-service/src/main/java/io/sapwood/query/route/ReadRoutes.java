package io.sapwood.query.route;

import io.sapwood.edge.Endpoints;
import io.sapwood.edge.call.Operation;
import io.sapwood.engine.Applications;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.Subject;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.mirror.Mirror;
import io.sapwood.query.replica.ShardWork;
import io.sapwood.query.watch.Subscriptions;

/** The table of reads. */
public final class ReadRoutes {
    private ReadRoutes() {}

    /** What a shard does for the reads of other replicas. */
    public static ShardWork.Handler handler(ShardWork.Kind kind, QueryEngine engine) {
        return switch (kind) {
            case QUERY ->
                (task, info, shard, cancellation) -> engine.answer(
                        task, new Subject(shard, info.settings(), info.library(), Neighbours.NONE), cancellation);
            case WORD_COUNTS -> new SearchRoute(engine)::count;
            case SEARCH -> new SearchRoute(engine)::find;
            case JOIN -> (task, info, shard, cancellation) -> new JoinRoute(engine).join(task, shard, cancellation);
        };
    }

    public static void install(
            Endpoints endpoints, Reads reads, QueryEngine engine, Mirror mirror, Subscriptions subscriptions) {
        WatchRoutes watches = new WatchRoutes(reads, engine, subscriptions);
        CollectionRoutes collections = new CollectionRoutes(reads);
        endpoints.serve(Operation.QUERY, new QueryRoute(reads, engine, mirror)::query);
        endpoints.serve(Operation.SEARCH, call -> new SearchRoute(engine).search(reads, call));
        endpoints.serve(Operation.JOIN, call -> new JoinRoute(engine).join(reads, call));
        new SqlRoutes(endpoints, reads, engine, mirror).install();
        endpoints.serve(Operation.LABELS, new LabelsRoute(reads, engine)::labels);
        endpoints.serve(Operation.NODES, new NodesRoute(reads)::nodes);
        endpoints.serve(Operation.PATHS, new PathsRoute(reads, engine)::paths);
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
