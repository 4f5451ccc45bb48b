package io.sapwood.query.route;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.edge.access.AccessControl;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.rest.FormTokens;
import io.sapwood.engine.rest.RestRequest;
import io.sapwood.model.catalog.CollectionInfo;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What shows that a browser's request comes from one of an application's own pages. Those have no origin to show it by. But only
 * they can read this token, as no other site can read the pages.
 */
record FormToken(String value) {
    /** Endpoints read it from this header of their request. */
    static final String HEADER = "Sapwood-Form-Token";

    private static final int BYTES = 16;

    /** It differs between collections, and between callers who have different tokens. */
    static FormToken of(Call call, CollectionInfo collection) {
        String caller = AccessControl.asBearer(Objects.requireNonNullElse(call.header("Authorization"), ""));
        try {
            byte[] digest =
                    MessageDigest.getInstance("SHA-256").digest((collection.nonce() + " " + caller).getBytes(UTF_8));
            return new FormToken(HexFormat.of().formatHex(digest, 0, BYTES));
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("Every JDK has SHA-256", e);
        }
    }

    /** Whether the query string or the form has it. */
    boolean isIn(RestRequest request) {
        return Stream.of(request.query(), request.form())
                .flatMap(parameters -> parameters.getOrDefault(FormTokens.FIELD, List.of()).stream())
                .anyMatch(given -> MessageDigest.isEqual(given.getBytes(UTF_8), value.getBytes(UTF_8)));
    }
}
