package io.sapwood.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One collection of a server. It is thread-safe, and can be used until its client is closed.
 *
 * <p>A read sees every write to the collection that the same client has had a reply to, whichever replica answers it. A write
 * of documents carries an idempotency key, so it is applied once however often it has to be sent.
 */
public final class SapwoodCollection {
    private static final int PAGE = 1_000;

    private final Retries retries;
    private final Tokens tokens;
    private final String collection;
    private final @Nullable String at;

    SapwoodCollection(Retries retries, Tokens tokens, String collection, @Nullable String at) {
        this.retries = retries;
        this.tokens = tokens;
        this.collection = checked(collection);
        this.at = at;
    }

    /** The collection's name. */
    public String name() {
        return collection;
    }

    /** Creates it with these settings, or changes those that can change. A first document also creates it. */
    public Written configure(Map<String, ?> settings) {
        return configure(new Json(settings).toString());
    }

    /** The same, with the settings as a JSON object. */
    public Written configure(String json) {
        return write(new Request("PUT", collection).json(json.getBytes(UTF_8)));
    }

    /** Its settings and its size. */
    public CollectionInfo describe() {
        return new CollectionInfo(get(Fields.NONE, collection));
    }

    /** Deletes it with all that it holds. */
    public Written drop() {
        return write(new Request("DELETE", collection));
    }

    /**
     * The same collection, whose documents are read, listed, queried, searched and joined as they were at a write's token or an
     * ISO 8601 time. That needs the setting {@code history}. Writes still go to the present.
     */
    public SapwoodCollection at(String tokenOrTime) {
        return new SapwoodCollection(retries, tokens, collection, tokenOrTime);
    }

    /** A token for all of this client's writes to the collection, to hand to another program. */
    public Optional<String> token() {
        return Optional.ofNullable(tokens.of(collection));
    }

    /** Makes this client's later reads of the collection also see the writes that another's token stands for. */
    public void include(String token) {
        // A bad one fails here, and not in every later read.
        retries.send(new Request("GET", collection).parameter("after", token), Reply::json);
        tokens.add(collection, token);
    }

    // Documents

    /** Stores a document. Of one that exists, only what differs is written. */
    public Written put(String document, Content content) {
        return put(document, content, Conditions.none());
    }

    /** Stores a document if the conditions hold. */
    public Written put(String document, Content content, Conditions conditions) {
        return write(conditions.addTo(content.addTo(document("PUT", document))));
    }

    /** A document's XML in UTF-8, with its version. The caller closes it, or takes its {@code text()}. */
    public Reply get(String document) {
        return open(reading().asParametersOf(document("GET", document)));
    }

    /** A past version of a document. The caller closes it, or takes its {@code text()}. */
    public Reply get(String document, long version) {
        return open(reading().with("version", version).asParametersOf(document("GET", document)));
    }

    /** Deletes a document. */
    public Written delete(String document) {
        return delete(document, Conditions.none());
    }

    /** Deletes a document if the conditions hold. */
    public Written delete(String document, Conditions conditions) {
        return write(conditions.addTo(document("DELETE", document)));
    }

    /** The documents whose names start so, in name order. They are fetched a page at a time, and nothing needs closing. */
    public Stream<DocumentInfo> documents(String prefix) {
        Fields page =
                Fields.NONE.with("prefix", prefix.isEmpty() ? null : prefix).with("at", at);
        return paged(page, "documents", "startAfter", "name", collection, "documents")
                .map(DocumentInfo::new);
    }

    // Resources

    /** Stores a DTD, a module, a stylesheet, a schema or any other file, byte for byte. */
    public Written putResource(String resource, Content content) {
        return write(content.addTo(resource("PUT", resource)));
    }

    /** A resource's bytes. The caller closes the reply, or takes its {@code text()}. */
    public Reply getResource(String resource) {
        return open(current().asParametersOf(resource("GET", resource)));
    }

    /** Deletes a resource. */
    public Written deleteResource(String resource) {
        return write(resource("DELETE", resource));
    }

    /** All resources, in name order. */
    public List<ResourceInfo> resources() {
        return get(Fields.NONE, collection, "resources").list("resources", ResourceInfo::new);
    }

    // Reading

    /** Runs XPath or XQuery. The caller reads the items to their end, or closes them. */
    public Items query(String xquery) {
        return query(Query.of(xquery));
    }

    /** Runs a query. The caller reads the items to their end, or closes them. */
    public Items query(Query query) {
        return retries.send(post("query", query.fields), Items::new);
    }

    /**
     * Runs a query, and gives its result unparsed: as {@code application/json}, or with {@code text/plain} as a value a line.
     * The caller closes the reply.
     */
    public Reply queryAs(String mediaType, Query query) {
        return open(post("query", query.fields).header("Accept", mediaType));
    }

    /** Finds the smallest elements that hold all the words. */
    public Hits search(Search search) {
        return new Hits(get(search.fields.with("at", at), collection, "search"));
    }

    /** Finds the pairs of nodes in which one lies below the other. The caller reads them to their end, or closes them. */
    public Pairs join(Join join) {
        return retries.send(post("join", join.fields), Pairs::new);
    }

    /**
     * Runs one read-only statement on the SQL mirror, with a string, number, boolean or null for each {@code ?}. The caller
     * reads the rows to their end, or closes them.
     */
    public Rows sql(String statement, @Nullable Object... parameters) {
        return retries.send(statement(statement, parameters), Rows::new);
    }

    /** As {@link #sql}, but gives the rows unparsed, as {@code text/csv} or {@code application/json}. The caller closes the reply. */
    public Reply sqlAs(String mediaType, String statement, @Nullable Object... parameters) {
        return open(statement(statement, parameters).header("Accept", mediaType));
    }

    // Updating

    /** Runs XQuery Update as one transaction. */
    public Updated update(String xquery) {
        return update(Query.of(xquery), Conditions.none());
    }

    /** Runs XQuery Update as one transaction, with variables or for one document. */
    public Updated update(Query query) {
        return update(query, Conditions.none());
    }

    /** Runs XQuery Update if the conditions hold. A version is that of the query's {@code document}. */
    public Updated update(Query query, Conditions conditions) {
        return new Updated(
                written(conditions.addTo(new Request("POST", collection, "update").json(query.fields.json()))));
    }

    /** Applies operations to one document, all or none. */
    public Written patch(String document, Patch patch) {
        return patch(document, patch, Conditions.none());
    }

    /** Applies operations to one document if the conditions hold. */
    public Written patch(String document, Patch patch, Conditions conditions) {
        return write(conditions.addTo(
                document("PATCH", document).json(patch.toString().getBytes(UTF_8))));
    }

    // Versions

    /** The versions that are kept of a document, newest first. They are fetched a page at a time, and nothing needs closing. */
    public Stream<VersionInfo> history(String document) {
        return paged(Fields.NONE, "versions", "before", "version", collection, "history", checked(document))
                .map(VersionInfo::new);
    }

    /** The operations that turn one version of a document into another, in either direction. */
    public Patch diff(String document, long from, long to) {
        return Patch.parse(get(Fields.NONE.with("from", from).with("to", to), collection, "diff", checked(document))
                .toString());
    }

    // Watching

    /** Every write from now on. The caller closes the feed. */
    public Feed<Change> changes() {
        return feed(new Request("GET", collection, "changes"), null, Change::new);
    }

    /** Every write after a feed's position, an event's id or a write's token. The caller closes the feed. */
    public Feed<Change> changes(String position) {
        return feed(new Request("GET", collection, "changes"), position, Change::new);
    }

    /** The result of a query, and then each change to it. The caller closes the feed. */
    public Feed<ResultChange> watch(Query query) {
        return watch(query.fields, null);
    }

    /** The changes to a query's result after an earlier feed's position. The caller closes the feed. */
    public Feed<ResultChange> watch(Query query, String position) {
        return watch(query.fields, position);
    }

    /** The hits of a search in document order, and then each change to them. The caller closes the feed. */
    public Feed<ResultChange> watch(Search search) {
        return watch(search.fields, null);
    }

    /** The changes to a search's hits after an earlier feed's position. The caller closes the feed. */
    public Feed<ResultChange> watch(Search search, String position) {
        return watch(search.fields, position);
    }

    private Feed<ResultChange> watch(Fields fields, @Nullable String position) {
        Request request = fields.asParametersOf(new Request("GET", collection, "watch"));
        return feed(current().asParametersOf(request), position, ResultChange::new);
    }

    private <E extends Event> Feed<E> feed(Request request, @Nullable String position, Feed.Decoder<E> decoder) {
        // Whoever is told of a write will expect to read it.
        return new Feed<>(retries, request, position, (type, id, data) -> {
            tokens.add(collection, id);
            return decoder.decode(type, id, data);
        });
    }

    /** The entries of a listing. Each page is asked for with a parameter that has the last entry's key. */
    private Stream<Json> paged(Fields fields, String list, String parameter, String key, String... path) {
        Fields limited = fields.with("limit", PAGE);
        return Stream.<@Nullable Json>iterate(get(limited, path), Objects::nonNull, page -> {
                    List<Json> entries = page.list(list);
                    return page.flag("more") && !entries.isEmpty()
                            ? get(
                                    limited.with(
                                            parameter,
                                            entries.get(entries.size() - 1).text(key)),
                                    path)
                            : null;
                })
                .flatMap(page -> page.list(list).stream());
    }

    private Request statement(String statement, @Nullable Object[] parameters) {
        Fields fields = current().with("sql", statement).with("parameters", Arrays.asList(parameters));
        return new Request("POST", collection, "sql").onlyReading().json(fields.json());
    }

    private Request post(String route, Fields fields) {
        return new Request("POST", collection, route)
                .onlyReading()
                .json(fields.with("after", tokens.of(collection)).with("at", at).json());
    }

    private Json get(Fields parameters, String... path) {
        return retries.send(current().asParametersOf(parameters.asParametersOf(new Request("GET", path))), Reply::json);
    }

    private Reply open(Request request) {
        return retries.send(request, reply -> reply);
    }

    private Fields current() {
        return Fields.NONE.with("after", tokens.of(collection));
    }

    private Fields reading() {
        return current().with("at", at);
    }

    private Written write(Request request) {
        return new Written(written(request));
    }

    private Json written(Request request) {
        Json reply = retries.send(request, Reply::json);
        tokens.add(collection, reply.text("token"));
        return reply;
    }

    private Request document(String method, String name) {
        return new Request(method, collection, "documents", checked(name));
    }

    private Request resource(String method, String name) {
        return new Request(method, collection, "resources", checked(name));
    }

    /** The server judges names, but with these the address would be that of something else. */
    private static String checked(String name) {
        for (String part : name.split("/", -1)) {
            if (part.isEmpty() || part.equals(".") || part.equals("..")) {
                throw Failure.of(
                        "bad-name", "\"" + name + "\" is no name, as it is empty or has an empty, . or .. part.");
            }
        }
        return name;
    }
}
