package io.sapwood.engine.rest;

import com.google.protobuf.ByteString;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP request to a collection's endpoints.
 *
 * @param segments of its path below the collection, decoded
 * @param headers gives one by its name in any case, or null
 * @param baseUri where the collection's endpoints start, without a last slash
 */
public record RestRequest(
        String method,
        List<String> segments,
        Map<String, List<String>> query,
        Map<String, List<String>> form,
        Function<String, @Nullable String> headers,
        ByteString body,
        String baseUri,
        String uri) {
    String header(String name, String absent) {
        return Objects.requireNonNullElse(headers.apply(name), absent);
    }

    List<String> cookie(String name) {
        return Stream.of(header("Cookie", "").split("[;,]"))
                .map(String::strip)
                .filter(cookie -> cookie.startsWith(name + "="))
                .map(cookie -> cookie.substring(name.length() + 1).replaceAll("^\"(.*)\"$", "$1"))
                .limit(1)
                .toList();
    }
}
