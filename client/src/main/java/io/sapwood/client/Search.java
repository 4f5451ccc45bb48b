package io.sapwood.client;

/** A keyword search. Immutable: each method returns a changed copy. */
public final class Search {
    final Fields fields;

    private Search(Fields fields) {
        this.fields = fields;
    }

    /** A search for words, which may also be {@code "a phrase"}, {@code prefix*}, {@code OR} and {@code -word}. */
    public static Search of(String words) {
        return new Search(Fields.NONE.with("q", words));
    }

    /** Lets each word differ by up to so many edits, at most 2. */
    public Search fuzzy(int edits) {
        return with("fuzzy", edits);
    }

    /** Wants all words in one text, at most so many words apart. */
    public Search near(int words) {
        return with("near", words);
    }

    /** Gives no element above this depth. The root element's is 0. */
    public Search minDepth(int depth) {
        return with("minDepth", depth);
    }

    /** Searches only this document. */
    public Search document(String name) {
        return with("document", name);
    }

    /** Searches only the subtrees that this XPath selects. */
    public Search within(String xpath) {
        return with("within", xpath);
    }

    /** Binds a prefix for {@link #within}. */
    public Search namespace(String prefix, String uri) {
        return new Search(fields.withEntry("namespaces", prefix, uri));
    }

    /** Orders the hits by {@code score}, as by default, or by {@code document}. */
    public Search order(String order) {
        return with("order", order);
    }

    /** Skips the first hits. */
    public Search offset(long hits) {
        return with("offset", hits);
    }

    /** Gives at most so many hits, instead of 10. */
    public Search limit(int hits) {
        return with("limit", hits);
    }

    private Search with(String name, Object value) {
        return new Search(fields.with(name, value));
    }
}
