package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.transfer.Loader;
import io.sapwood.cli.transfer.TransferReport;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One collection of a Sapwood that its launcher starts, with all defaults, and that is reached over HTTP. */
public final class SapwoodDatabase implements MeasuredServer {
    private final ServerProcess process;
    private final String collection;
    private final URI url;
    private boolean loadedResources;

    public SapwoodDatabase(ServerProcess process, String collection) {
        this.process = process;
        this.collection = collection;
        this.url = URI.create("http://" + ServerProcess.HOST + ":" + process.port());
    }

    @Override
    public ServerProcess process() {
        return process;
    }

    public URI url() {
        return url;
    }

    String collection() {
        return collection;
    }

    String kafkaAddress() throws IOException {
        return Files.readString(process.dataFolder().resolve("kafka.address")).strip();
    }

    /** Whether the last load found external DTDs or entity files. */
    boolean loadedResources() {
        return loadedResources;
    }

    @Override
    public void start() throws IOException {
        start(List.of());
    }

    /** @param variables of the server's environment, each as NAME=VALUE */
    void start(List<String> variables) throws IOException {
        List<String> command = new ArrayList<>(List.of("env"));
        command.addAll(variables);
        command.addAll(List.of(
                System.getProperty("sapwood.launcher", "./sapwood"),
                "serve",
                "--port",
                Integer.toString(process.port()),
                "--data",
                process.dataFolder().toString()));
        process.start(
                command,
                () -> url.resolve("/q/health/ready")
                        .toURL()
                        .openConnection(Proxy.NO_PROXY)
                        .getInputStream()
                        .close());
    }

    @Override
    public void load(Path input) throws IOException {
        Terminal terminal = new Terminal(System.in, System.out, System.err, false, false);
        Loader.Options options = new Loader.Options("", Corpus::isXml, null, List.of(), null, null, Map.of());
        try (Connection connection = connect()) {
            TransferReport outcome = new Loader(connection.server, collection, options, terminal).run(List.of(input));
            if (!outcome.isComplete()) {
                throw new IOException("Sapwood did not load all of " + input + ".");
            }
            loadedResources = outcome.toJson().number("resources") > 0;
            // A write is answered once it is labelled. A query also waits until the query service has applied it.
            connection.query("exists(/*)");
        }
    }

    /** Creates the collection with a relational mirror. */
    void mirror() {
        configure(Map.of("relationalMirror", true));
    }

    void configure(Map<String, ?> settings) {
        try (Connection connection = connect()) {
            connection.server.call(new Request("PUT", collection).json(new Json(settings)));
        }
    }

    /** How many documents are past their first version. */
    long countRewritten() {
        try (Connection connection = connect()) {
            return connection
                    .server
                    .collection(collection)
                    .documents("")
                    .filter(document -> document.version() > 1)
                    .count();
        }
    }

    long labelChangeBytes() throws IOException {
        try (Stream<Path> files = Files.walk(process.dataFolder().resolve("kafka"))) {
            return files.filter(file -> file.toString().matches(".*sapwood\\.label-changes-.*\\.log"))
                    .mapToLong(file -> file.toFile().length())
                    .sum();
        }
    }

    @Override
    public void drop() {
        try (Connection connection = connect()) {
            connection.server.call(new Request("DELETE", collection));
        }
    }

    @Override
    public Connection connect() {
        return new Connection();
    }

    static List<Map<String, String>> insertion(String target, String position, String xml) {
        return List.of(Map.of("op", "insert", "target", target, "position", position, "xml", xml));
    }

    final class Connection implements Session {
        private final SapwoodClient server = SapwoodClient.connect(url.toString());

        @Override
        public byte[] query(String query) {
            return query(Map.of("query", query));
        }

        byte[] queryInSql(String query) {
            return query(Map.of("query", query, "engine", "sql"));
        }

        void defineView(String name, String rows) {
            server.call(new Request("PUT", collection, "views", name).json(new Json(Map.of("rows", rows))));
        }

        byte[] sql(String statement) {
            return server.collection(collection)
                    .sqlAs("application/json", statement)
                    .readAllBytes();
        }

        @Override
        public byte[] answer(String query) {
            return query(query);
        }

        @Override
        public long search(List<String> words) {
            return server.call(searchFor(words)).number("total");
        }

        @Override
        public List<String> firstHits(List<String> words) {
            return server.call(searchFor(words).parameter("order", "document")).list("hits").stream()
                    .map(hit -> hit.text("document") + hit.text("path"))
                    .toList();
        }

        @Override
        public void update(String query) {
            server.call(new Request("POST", collection, "update").json(new Json(Map.of("query", query))));
        }

        void patch(String document, Map<String, String> operation) {
            server.call(new Request("PATCH", collection, "documents", document)
                    .json(new Json(Map.of("ops", List.of(operation)))));
        }

        void putResource(String name, String text) {
            server.call(new Request("PUT", collection, "resources", name)
                    .body("text/plain", out -> out.write(text.getBytes(UTF_8))));
        }

        /** The answer of an endpoint of the collection. */
        byte[] get(String path) {
            return server.open(Request.at("GET", "/apps/" + collection + path)).readAllBytes();
        }

        @Override
        public void insert(String document, String target, String xml) throws IOException {
            insert(document, target, "last", xml);
        }

        void insert(String document, String target, String position, String xml) throws IOException {
            Json update = new Json(Map.of("ops", insertion(target, position, xml)));
            long matched = server.call(new Request("PATCH", collection, "documents", document).json(update))
                    .number("matched");
            if (matched != 1) {
                throw new IOException(target + " matched " + matched + " nodes in Sapwood, not one.");
            }
        }

        void put(String document, String xml) {
            server.call(new Request("PUT", collection, "documents", document)
                    .body("application/xml", out -> out.write(xml.getBytes(UTF_8))));
        }

        @Override
        public void close() {
            server.close();
        }

        byte[] query(Map<String, ?> body) {
            Request request = new Request("POST", collection, "query").json(new Json(body));
            return server.open(request.header("Accept", "text/plain")).readAllBytes();
        }

        private Request searchFor(List<String> words) {
            return new Request("GET", collection, "search")
                    .parameter("q", String.join(" ", words))
                    .parameter("limit", 10);
        }
    }
}
