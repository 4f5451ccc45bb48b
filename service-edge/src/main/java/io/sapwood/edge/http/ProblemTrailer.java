package io.sapwood.edge.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.vertx.core.http.HttpServerRequest;
import java.util.Base64;
import java.util.Locale;

/** How a reply that fails after its start says why. Any client that has not asked for this has its connection cut. */
final class ProblemTrailer {
    static final String NAME = "Sapwood-Problem";
    static final String PREFERENCE = "problem-trailer";

    private static final int MAX_CHARS = 1_000;

    private ProblemTrailer() {}

    /** Browsers send {@code TE} though their scripts see no trailer, and a proxy that drops trailers drops only {@code TE}. */
    static boolean isWanted(HttpServerRequest request) {
        return lists(request, "TE", "trailers") && lists(request, "Prefer", PREFERENCE);
    }

    /** The problem's JSON in Base64. A query may raise an error of any length, and a header may not have that. */
    static String of(SapwoodException problem) {
        SapwoodException brief = new SapwoodException(
                problem.status(),
                shortened(problem.code()),
                shortened(String.valueOf(problem.getMessage())),
                problem.line(),
                problem.column());
        return Base64.getEncoder()
                .encodeToString(Json.of(brief.toProblem()).toString().getBytes(UTF_8));
    }

    private static String shortened(String text) {
        return text.length() <= MAX_CHARS ? text : text.substring(0, MAX_CHARS) + "…";
    }

    private static boolean lists(HttpServerRequest request, String header, String token) {
        return request.headers().getAll(header).stream()
                .anyMatch(value -> value.toLowerCase(Locale.ROOT).contains(token));
    }
}
