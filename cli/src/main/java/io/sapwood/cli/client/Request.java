package io.sapwood.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One call of the HTTP API, built step by step. */
public final class Request {
    /** A body can be written more than once, as a busy server is asked again. */
    public interface Body {
        void writeTo(OutputStream out) throws IOException;
    }

    final String method;
    final StringBuilder target = new StringBuilder("/v1/collections");
    final Map<String, String> headers = new LinkedHashMap<>();

    @Nullable
    Body body;

    /** The length of the body, or -1 if it is known only once it has been written. */
    long length = -1;

    /** The path is what follows {@code /v1/collections}, unescaped. A document's name may hold slashes. */
    public Request(String method, String... path) {
        this.method = method;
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
                    .append(name)
                    .append('=')
                    .append(escape(value.toString()));
        }
        return this;
    }

    public Request parameters(Map<String, String> all) {
        all.forEach(this::parameter);
        return this;
    }

    /** Adds a header, unless its value is null. */
    public Request header(String name, @Nullable String value) {
        if (value != null) {
            headers.put(name, value);
        }
        return this;
    }

    public Request body(String contentType, Body content) {
        body = content;
        return header("Content-Type", contentType);
    }

    public Request json(byte[] json) {
        length = json.length;
        return body("application/json", out -> out.write(json));
    }

    public Request json(Json json) {
        return json(json.toString().getBytes(UTF_8));
    }

    private static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}
