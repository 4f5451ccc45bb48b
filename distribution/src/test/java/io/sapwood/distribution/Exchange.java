package io.sapwood.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;

/** A request that changes nothing, and the answer that a release gave to it. */
record Exchange(String method, String path, String body, JsonNode answer) {
    static Exchange with(Server server, String method, String path, String body) {
        return new Exchange(method, path, body, server.send(method, path, body));
    }

    /** The server must give the same answer, though its objects may have gained fields. */
    void assertRepeatedBy(Server server) {
        assertHolds(server.send(method, path, body), answer, method + " " + path + " " + body + " at ");
    }

    private static void assertHolds(JsonNode actual, JsonNode expected, String place) {
        if (expected.isObject()) {
            expected.properties()
                    .forEach(field ->
                            assertHolds(actual.path(field.getKey()), field.getValue(), place + "/" + field.getKey()));
        } else if (expected.isArray() && actual.isArray() && actual.size() == expected.size()) {
            for (int i = 0; i < expected.size(); i++) {
                assertHolds(actual.get(i), expected.get(i), place + "/" + i);
            }
        } else {
            assertThat(actual.toString()).as(place).isEqualTo(expected.toString());
        }
    }
}
