package io.sapwood.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One call of the HTTP API, for a route that has no method of its own. It is built step by step, by one thread. */
public final class Request {
    /** Writes a body. It is called again if the request is repeated, and must then write the same bytes. */
    public interface Body {
        /** The stream stays the client's, and closing it has no effect. After an exception nothing is stored. */
        void writeTo(OutputStream out) throws IOException;
    }

    static final String IDEMPOTENCY_KEY = "Idempotency-Key";

    final String method;
    final StringBuilder target = new StringBuilder("/v1/collections");
    final Map<String, String> headers = new LinkedHashMap<>();

    @Nullable
    Body body;

    /** The length of the body, or -1 if it is known only once it has been written. */
    long length = -1;

    private boolean onlyReads;

    /** The path is what follows {@code /v1/collections}, unescaped. A document's name may hold slashes. */
    public Request(String method, String... path) {
        this.method = method;
        onlyReads = method.equals("GET");
        for (int i = 0; i < path.length; i++) {
            String escaped = escape(path[i]);
            target.append('/').append(i == 0 ? escaped : escaped.replace("%2F", "/"));
        }
    }

    /** The path is the whole of it, escaped. */
    public static Request at(String method, String path) {
        Request request = new Request(method);
        request.target.replace(0, request.target.length(), path);
        return request;
    }

    /** Adds a query parameter, unless its value is null. */
    public Request parameter(String name, @Nullable Object value) {
        if (value != null) {
            target.append(target.indexOf("?") < 0 ? '?' : '&')
                    .append(escape(name))
                    .append('=')
                    .append(escape(value.toString()));
        }
        return this;
    }

    /** Adds a query parameter for each entry. */
    public Request parameters(Map<String, String> all) {
        all.forEach(this::parameter);
        return this;
    }

    /** Sets a header, unless its value is null. */
    public Request header(String name, @Nullable String value) {
        if (value != null) {
            headers.put(name, checkHeader(name, value));
        }
        return this;
    }

    /** Sets a body that is streamed. */
    public Request body(String contentType, Body content) {
        body = content;
        length = -1;
        return header("Content-Type", contentType);
    }

    /** Sets a body of JSON. */
    public Request json(Json json) {
        return json(json.toString().getBytes(UTF_8));
    }

    Request json(byte[] json) {
        body("application/json", out -> out.write(json));
        length = json.length;
        return this;
    }

    /** Marks a POST that changes nothing. */
    Request onlyReading() {
        onlyReads = true;
        return this;
    }

    /** Whether it does no harm if the server carries it out twice. */
    boolean isRepeatable() {
        return onlyReads || headers.containsKey(IDEMPOTENCY_KEY);
    }

    /** HTTP would turn other characters into blanks or question marks, and so make different values equal. */
    static String checkHeader(String name, String value) {
        for (int i = 0; i < value.length(); i++) {
            if (value.charAt(i) < ' ' || value.charAt(i) > '~') {
                throw Failure.of("bad-request", "The header " + name + " can hold only printable ASCII characters.");
            }
        }
        return value;
    }

    private static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}
