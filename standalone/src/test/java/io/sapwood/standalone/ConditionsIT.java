package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Versions, and the conditional headers of RFC 9110. */
class ConditionsIT {
    private final Server server = Server.shared();

    @Test
    void aNameNeverGetsAVersionTwice() {
        server.store("again", "d", "<first/>");
        server.send("DELETE", "/again/documents/d", "").ok();

        assertThat(server.store("again", "d", "<r/>").header("ETag")).isEqualTo("\"3\"");
        assertThat(server.send("PUT", "/again/documents/d", "<stale/>", "If-Match", "\"1\"")
                        .problem())
                .isEqualTo("412 version-mismatch");
        assertThat(server.store("again", "other", "<r/>").header("ETag")).isEqualTo("\"1\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            GET    | /documents/d   | If-None-Match | "1"        | 304
            HEAD   | /documents/d   | If-None-Match | "7", W/"1" | 304
            GET    | /documents/d   | If-None-Match | "2"        | 200
            GET    | /documents/d   | If-Match      | "1"        | 200
            GET    | /documents/d   | If-Match      | W/"1"      | 412
            GET    | /documents/x   | If-Match      | "1"        | 404
            PUT    | /documents/d   | If-None-Match | "1"        | 412
            PUT    | /documents/d   | If-None-Match | "2"        | 200
            GET    | /resources/r   | If-None-Match | *          | 304
            GET    | /resources/r   | If-Match      | "1"        | 412
            PUT    | /resources/r   | If-None-Match | *          | 412
            PUT    | /resources/new | If-None-Match | *          | 201
            PUT    | /resources/new | If-Match      | *          | 412
            DELETE | /resources/r   | If-Match      | "1"        | 412
            DELETE | /resources/r   | If-Match      | *          | 200
            GET    | ''             | If-Match      | "1"        | 412
            PUT    | ''             | If-None-Match | *          | 412
            DELETE | ''             | If-Match      | "1"        | 412
            DELETE | ''             | If-Match      | *          | 200
            """)
    void aConditionDecidesTheStatus(String method, String path, String header, String value, int status) {
        String collection = "if-" + UUID.randomUUID();
        server.store(collection, "d", "<r/>");
        server.send("PUT", "/" + collection + "/resources/r", "").ok();
        String body = method.equals("PUT") && !path.isEmpty() ? "<new/>" : "";

        assertThat(server.send(method, "/" + collection + path, body, header, value)
                        .status())
                .isEqualTo(status);
        if (status == 412) {
            assertThat(server.query(collection, "/")).isEqualTo("<r/>");
            assertThat(server.get("/" + collection + "/resources").json().findValuesAsText("bytes"))
                    .containsExactly("0");
        }
    }
}
