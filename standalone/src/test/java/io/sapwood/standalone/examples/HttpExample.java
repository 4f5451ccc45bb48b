package io.sapwood.standalone.examples;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

/** Stores, updates and queries a document over HTTP, with nothing but the JDK. */
public final class HttpExample {
    private static final HttpClient HTTP = HttpClient.newHttpClient();

    private HttpExample() {}

    /** The server is an address such as {@code http://127.0.0.1:8080}. */
    public static String run(String server) throws IOException, InterruptedException {
        String collection = server + "/v1/collections/http-example";
        send("PUT", collection + "/documents/trees.xml", "<trees><tree>Alder</tree></trees>");
        send("PATCH", collection + "/documents/trees.xml", """
                {"ops": [{"op": "insert", "target": "/trees", "position": "last", "xml": "<tree>Rowan</tree>"}]}""");
        return send("POST", collection + "/query", """
                {"query": "//tree/string()"}""");
    }

    private static String send(String method, String url, String body) throws IOException, InterruptedException {
        HttpResponse<String> reply = HTTP.send(
                HttpRequest.newBuilder(URI.create(url))
                        .method(method, HttpRequest.BodyPublishers.ofString(body))
                        .header("Accept", "text/plain")
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        if (reply.statusCode() / 100 != 2) {
            throw new IOException(reply.body());
        }
        return reply.body();
    }
}
