package io.sapwood.client;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * A result that is read once, as it arrives, so it may be larger than memory. It holds a connection until it has been read to
 * its end or closed. One thread reads it, and any may close it. If it fails midway, reading throws {@link Failure}.
 */
public abstract class Results<T> implements Iterable<T>, AutoCloseable {
    private final Reply reply;
    private final JsonParser parser;
    private final String list;
    private final Function<Json, T> decoder;
    private final Map<String, @Nullable Object> otherFields = new LinkedHashMap<>();
    private boolean inList;

    /** The reply is an object, and the results are the elements of its field {@code list}. */
    Results(Reply reply, String list, Function<Json, T> decoder) {
        this.reply = reply;
        this.list = list;
        this.decoder = decoder;
        try {
            parser = Json.parser(reply);
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new JsonParseException(parser, "The reply is no object");
            }
            readFields();
        } catch (IOException e) {
            throw reply.broken(e);
        }
    }

    /** Those that have not been read yet. */
    @Override
    public final Iterator<T> iterator() {
        return new Lookahead<>(this::read);
    }

    /** Those that have not been read yet. Closing the stream closes this. */
    public final Stream<T> stream() {
        return StreamSupport.stream(Lookahead.spliterator(iterator()), false).onClose(this::close);
    }

    /** Reads the rest into a list, which is the caller's. */
    public final List<T> toList() {
        List<T> all = new ArrayList<>();
        forEach(all::add);
        return all;
    }

    /** Before the end, this hangs up, which stops the server's work. */
    @Override
    public final void close() {
        reply.close();
    }

    /** The fields that have come so far, but for the list. */
    final Json head() {
        return new Json(otherFields);
    }

    /** Skips the rest of the list, and gives all other fields. */
    final Json tail() {
        while (inList) {
            read();
        }
        return head();
    }

    private @Nullable T read() {
        try {
            if (inList && parser.nextToken() == JsonToken.END_ARRAY) {
                readFields();
            }
            return inList ? decoder.apply(new Json(Json.read(parser))) : null;
        } catch (IOException e) {
            throw reply.broken(e);
        }
    }

    /** Reads up to the start of the list, or else to the end of the reply. */
    private void readFields() throws IOException {
        for (String field = parser.nextFieldName(); field != null; field = parser.nextFieldName()) {
            if (parser.nextToken() == JsonToken.START_ARRAY && field.equals(list)) {
                inList = true;
                return;
            }
            otherFields.put(field, Json.read(parser));
        }
        reply.readAllBytes();
        inList = false;
    }
}
