package io.sapwood.client;

/** The pairs of a structural join. */
public final class Pairs extends Results<Pairs.Pair> {
    Pairs(Reply reply) {
        super(reply, "pairs", Pair::new);
    }

    /** The number of all pairs, whatever the limit. It comes after them, so any that are still unread are skipped. */
    public long count() {
        return tail().number("count");
    }

    /** The ids of two nodes of one document. Immutable. */
    public static final class Pair extends Answer {
        private Pair(Json json) {
            super(json);
        }

        public String document() {
            return json.text("document");
        }

        public long ancestor() {
            return json.number("ancestor");
        }

        public long descendant() {
            return json.number("descendant");
        }
    }
}
