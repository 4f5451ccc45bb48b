package io.sapwood.client;

/** What a {@link Feed} gives. Immutable. */
public abstract class Event extends Answer {
    private final String type;
    private final String id;

    Event(String type, String id, Json data) {
        super(data);
        this.type = type;
        this.id = id;
    }

    /** The server's word for it: {@code change}, {@code reset}, {@code snapshot} or {@code delta}. */
    public final String type() {
        return type;
    }

    /** The position from which a new feed goes on after this event. */
    public final String id() {
        return id;
    }
}
