package io.sapwood.client;

import org.jspecify.annotations.Nullable;

/** XPath or XQuery, with what it needs to run. Immutable: each method returns a changed copy. */
public final class Query {
    final Fields fields;

    private Query(Fields fields) {
        this.fields = fields;
    }

    /** A query of this text. Give it values as variables, and never by building the text from them. */
    public static Query of(String xquery) {
        return new Query(Fields.NONE.with("query", xquery));
    }

    /**
     * Binds a variable, named without its {@code $}, to a string, a number or a boolean. A list is a sequence, a map a map, and
     * null the empty sequence. Neither is copied, so they must not change while the query is in use.
     */
    public Query variable(String name, @Nullable Object value) {
        return new Query(fields.withEntry("variables", name, value));
    }

    /** Binds a prefix. The empty one sets the default namespace of elements. */
    public Query namespace(String prefix, String uri) {
        return new Query(fields.withEntry("namespaces", prefix, uri));
    }

    /** Makes this document the context item. Otherwise {@code /} stands for every document. */
    public Query document(String name) {
        return with("document", name);
    }

    /** Skips the first items. */
    public Query offset(long items) {
        return with("offset", items);
    }

    /** Gives at most so many items. */
    public Query limit(long items) {
        return with("limit", items);
    }

    /** Continues after the page whose {@link Items#cursor} this is. */
    public Query cursor(String cursor) {
        return with("cursor", cursor);
    }

    /** Chooses the engine: {@code native}, or {@code sql} for the collection's mirror. */
    public Query engine(String engine) {
        return with("engine", engine);
    }

    /** Whether to add the plan to the result. */
    public Query explain(boolean explain) {
        return with("explain", explain);
    }

    /** Whether to use indexes. Without them the query is evaluated by plain navigation. */
    public Query indexes(boolean indexes) {
        return with("indexes", indexes);
    }

    /** For {@link SapwoodCollection#queryAs}: whether the result is written as the query's output declarations say. */
    public Query serialize(boolean serialize) {
        return with("serialize", serialize);
    }

    /** Has the query compiled but not evaluated, for its errors and {@link Items#hints}. */
    public Query hintsOnly() {
        return with("hintsOnly", true);
    }

    /** For an update: whether only to say what would change. */
    public Query dryRun(boolean dryRun) {
        return with("dryRun", dryRun);
    }

    /** For an update: with false, each shard of a spread collection writes its part on its own. */
    public Query atomic(boolean atomic) {
        return with("atomic", atomic);
    }

    private Query with(String name, Object value) {
        return new Query(fields.with(name, value));
    }
}
