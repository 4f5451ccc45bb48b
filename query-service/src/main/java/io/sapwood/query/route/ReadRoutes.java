package io.sapwood.query.route;

import io.sapwood.engine.QueryEngine;
import io.sapwood.model.http.Addresses;
import io.sapwood.model.http.Replies;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;

/** The table of read routes. */
public final class ReadRoutes {
    private ReadRoutes() {}

    public static void install(Router router, Reads reads, QueryEngine engine) {
        CollectionRoutes collections = new CollectionRoutes(reads);
        router.getWithRegex(Addresses.COLLECTIONS + "/?").handler(collections::collections);
        router.getWithRegex(Addresses.COLLECTION).handler(collections::collection);
        router.getWithRegex(Addresses.COLLECTION + "/documents/?").handler(collections::documents);
        router.getWithRegex(Addresses.DOCUMENT).method(HttpMethod.HEAD).handler(collections::document);
        router.getWithRegex(Addresses.COLLECTION + "/resources/?").handler(collections::resources);
        router.getWithRegex(Addresses.RESOURCE).handler(collections::resource);
        router.getWithRegex(Addresses.COLLECTION + "/labels/.+").handler(new LabelsRoute(reads, engine)::labels);
        router.getWithRegex(Addresses.COLLECTION + "/search").handler(new SearchRoute(reads, engine)::search);

        router.postWithRegex(Addresses.COLLECTION + "/query").handler(new QueryRoute(reads, engine)::query);
        router.postWithRegex(Addresses.COLLECTION + "/join").handler(new JoinRoute(reads)::join);

        Replies.installFallbacks(router);
    }
}
