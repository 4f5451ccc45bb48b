package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A BaseX server with one database, whose value and word indexes stay current under updates. */
final class BaseXDatabase implements MeasuredServer {
    private static final String DATABASE = "data";
    private static final List<String> INDEX_OPTIONS = List.of("TEXTINDEX", "ATTRINDEX", "FTINDEX", "UPDINDEX");

    private final ServerProcess process;
    private final Path javaHome;
    private final String heap;
    private final Corpus corpus;
    private final BooleanSupplier readsExternalDtds;
    private final String password = UUID.randomUUID().toString();

    BaseXDatabase(ServerProcess process, Path javaHome, String heap, Corpus corpus, BooleanSupplier readsExternalDtds) {
        this.process = process;
        this.javaHome = javaHome;
        this.heap = heap;
        this.corpus = corpus;
        this.readsExternalDtds = readsExternalDtds;
    }

    @Override
    public ServerProcess process() {
        return process;
    }

    @Override
    public void start() throws IOException {
        process.start(
                List.of(
                        javaHome.resolve("bin/java").toString(),
                        "-Xmx" + heap,
                        "-Dorg.basex.path=" + process.folder() + "/",
                        "-cp",
                        System.getProperty("basex.jar", "basex.jar"),
                        "org.basex.BaseXServer",
                        "-n" + ServerProcess.HOST,
                        "-p" + process.port(),
                        "-z", // No log of requests: Sapwood keeps none.
                        "-c",
                        "PASSWORD " + password),
                () -> client().close());
    }

    @Override
    public void load(Path input) throws IOException {
        try (BaseXClient client = loadingClient()) {
            client.execute("CREATE DB " + DATABASE + " " + input.toAbsolutePath());
        }
    }

    /**
     * Loads the corpus, over any earlier load, in name order as Sapwood has it. BaseX's quicker way, which is the
     * one that is timed, takes them in the file system's order.
     */
    void loadInNameOrder() throws IOException {
        String files = corpus.documents().values().stream()
                .map(file -> literal(file.toUri().toString()))
                .collect(Collectors.joining(","));
        String names =
                corpus.documents().keySet().stream().map(BaseXDatabase::literal).collect(Collectors.joining(","));
        String options = INDEX_OPTIONS.stream()
                .map(option -> literal(option.toLowerCase(Locale.ROOT)) + ": true()")
                .collect(Collectors.joining(","));
        try (BaseXClient client = loadingClient()) {
            client.execute("XQUERY db:create(" + literal(DATABASE) + ", (" + files + "), (" + names + "), map {"
                    + options + "})");
        }
    }

    /** Puts each document in the place of the one of its name. */
    void replace(Corpus documents) throws IOException {
        String puts = documents.documents().entrySet().stream()
                .map(document -> "db:put(" + literal(DATABASE) + ", "
                        + literal(document.getValue().toUri().toString()) + ", " + literal(document.getKey()) + ")")
                .collect(Collectors.joining(","));
        try (BaseXClient client = loadingClient()) {
            client.execute("XQUERY " + puts);
        }
    }

    @Override
    public void drop() throws IOException {
        try (BaseXClient client = client()) {
            client.execute("DROP DB " + DATABASE);
        }
    }

    @Override
    public Session connect() throws IOException {
        BaseXClient client = client();
        client.execute("OPEN " + DATABASE);
        return new Connection(client);
    }

    /** Whether BaseX says that it finds an update's target through an index. */
    boolean usesIndexFor(String document, String target) throws IOException {
        return Pattern.compile("apply \\w+ index")
                .matcher(compilation(insertion(document, target, "<a/>")))
                .find();
    }

    boolean usesWordIndexFor(String query) throws IOException {
        return compilation("XQUERY " + query).contains("apply full-text index");
    }

    /** What BaseX says of a command that it compiles and does not run. */
    private String compilation(String command) throws IOException {
        try (BaseXClient client = client()) {
            client.execute("OPEN " + DATABASE);
            client.execute("SET QUERYINFO true");
            client.execute("SET RUNQUERY false");
            client.execute(command);
            return client.message();
        }
    }

    private BaseXClient client() throws IOException {
        return new BaseXClient(process.port(), password);
    }

    private BaseXClient loadingClient() throws IOException {
        BaseXClient client = client();
        for (String option : INDEX_OPTIONS) {
            client.execute("SET " + option + " true");
        }
        client.execute("SET STRIPWS false");
        client.execute("SET ADDARCHIVES false");
        client.execute("SET DTD " + readsExternalDtds.getAsBoolean());
        return client;
    }

    private String insertion(String document, String target, String xml) {
        String root =
                corpus.documents().size() == 1 ? "" : "db:get(" + literal(DATABASE) + ", " + literal(document) + ")";
        return "XQUERY insert node " + xml + " as last into " + root + target;
    }

    private static String literal(String text) {
        return '"' + text.replace("&", "&amp;").replace("\"", "&quot;") + '"';
    }

    private final class Connection implements Session {
        private final BaseXClient client;

        Connection(BaseXClient client) {
            this.client = client;
        }

        @Override
        public byte[] query(String query) throws IOException {
            return client.execute("XQUERY " + query);
        }

        @Override
        public byte[] answer(String query) throws IOException {
            return query("xquery:eval(" + literal(query) + ", map {'': db:get(" + literal(DATABASE) + ")})"
                    + " ! (if (. instance of text() or . instance of attribute()) then string() else .)");
        }

        /** Leaves out what Sapwood does besides: ranking the hits, and giving their paths and snippets. */
        @Override
        public long search(List<String> words) throws IOException {
            return Long.parseLong(lines(words, "count($hits), subsequence($hits, 1, 10) ! db:node-id(.)")
                    .get(0));
        }

        @Override
        public List<String> firstHits(List<String> words) throws IOException {
            return lines(words, "subsequence($hits, 1, 10) ! (db:path(.) || path())");
        }

        @Override
        public void update(String query) throws IOException {
            query(query);
        }

        @Override
        public void insert(String document, String target, String xml) throws IOException {
            client.execute(insertion(document, target, xml));
        }

        @Override
        public void close() throws IOException {
            client.close();
        }

        private List<String> lines(List<String> words, String result) throws IOException {
            String holders = words.stream()
                    .map(word -> "ft:search(" + literal(DATABASE) + ", " + literal(word) + ")/ancestor::*")
                    .collect(Collectors.joining(" intersect "));
            return new String(query("let $hits := innermost(" + holders + ") return (" + result + ")"), UTF_8)
                    .lines()
                    .toList();
        }
    }
}
