package io.sapwood.engine;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sapwood's way to say what a query says in the words of BaseX, eXist-db or MarkLogic. */
final class Dialects {
    private record Advice(Pattern foreign, String ours) {}

    private static final String WORDS =
            "Search with sapwood:contains($nodes, 'words') in a predicate, or with sapwood:search('words').";
    private static final String READ =
            "Read a document with doc('name'), a folder with collection('folder'), and all with collection().";

    /** By the usual prefix and the local name. The first that fits counts. */
    private static final List<Advice> FUNCTIONS = List.of(
            advice("(ft|cts):score", "Use sapwood:score($node, 'words')."),
            advice("ft:mark|util:expand|cts:highlight|ft:highlight.*", "Use sapwood:mark($node, 'words')."),
            advice("ft:extract|kwic:.*|search:snippet", "Use sapwood:kwic($node, 'words')."),
            advice("(ft|cts|search|ngram):.*", WORDS),
            advice("(update|db):output", "Return items from an updating query with sapwood:output($items)."),
            advice(
                    "db:(add|put|replace|store)|xmldb:store.*|xdmp:document-(insert|load)",
                    "Store a document with put($node, 'name'), in an updating query."),
            advice(
                    "db:delete|xmldb:remove|xdmp:(document|directory|collection)-delete",
                    "Delete a document with sapwood:delete('name'), in an updating query."),
            advice(
                    "db:(rename|copy)|xmldb:(rename|move|copy.*)",
                    "Use put(doc('old'), 'new') and sapwood:delete('old'), in an updating query."),
            advice("db:(list.*|dir)|xmldb:get-child-.*", "List the names of documents with uri-collection()."),
            advice("db:exists|xmldb:.*-available", "Use doc-available('name')."),
            advice("db:path|util:document-name|xdmp:node-uri", "Use document-uri(root($node))."),
            advice(
                    "db:(create|drop)|xmldb:create-collection",
                    "A collection comes with its first document, and goes with \"sapwood delete COLLECTION --all\"."),
            advice(
                    "db:(text.*|attribute.*|token|optimize)|range:.*",
                    "Write a plain predicate. All values are indexed."),
            advice("(db|xmldb):.*|xdmp:(directory|document-get)", READ),
            advice("xdmp:node-insert-.*", "Write \"insert node $new into $target\", or before or after it."),
            advice("xdmp:node-replace", "Write \"replace node $old with $new\"."),
            advice("xdmp:node-delete", "Write \"delete node $target\"."),
            advice(
                    "(validate|validation):.*|xdmp:validate",
                    "Use sapwood:validate($node, 'schema.xsd'), with the schema as a resource."),
            advice(
                    "(xslt|transform):.*|xdmp:xslt-.*",
                    "Use transform(map {'stylesheet-location': 'page.xsl', 'source-node': $node})?output, with the"
                            + " stylesheet as a resource."),
            advice("util:parse.*|xdmp:unquote", "Use parse-xml($text)."),
            advice("util:serialize|xdmp:(quote|to-json.*)|json:serialize", "Use serialize($items, map {'method': …})."),
            advice("json:.*|xdmp:from-json.*", "Use parse-json($text) or json-to-xml($text)."),
            advice("csv:.*", "Store CSV with \"sapwood load\", and query its records."),
            advice(
                    "(request|session):.*|xdmp:get-request-.*",
                    "Take what a request holds as parameters of a RESTXQ function, as with %rest:query-param."),
            advice("(file|fetch):.*", "A query reads no file. Store it as a resource, and use unparsed-text('name')."),
            advice("xdmp:estimate", "Use count(), which the indexes answer."));

    private static final List<Advice> SYNTAX = List.of(
            advice("\\bcontains\\s+text\\b|\\bftcontains\\b|[&|]=", WORDS),
            advice("\\b(let|for\\s+\\$\\S+)\\s+score\\s+\\$", "Use sapwood:score($node, 'words')."),
            advice("\\bupdate\\s+insert\\b", "Write \"insert node $new into $target\", or before or after it."),
            advice("\\bupdate\\s+replace\\b", "Write \"replace node $old with $new\"."),
            advice("\\bupdate\\s+value\\b", "Write \"replace value of node $target with $value\"."),
            advice("\\bupdate\\s+delete\\b", "Write \"delete node $target\"."),
            advice("\\bupdate\\s+rename\\b", "Write \"rename node $target as 'name'\"."),
            advice("\\supdate\\s*[{(]", "Write \"$node transform with { … }\"."));

    private static final Pattern UNBOUND_PREFIX = Pattern.compile("(?i)prefix \\W?([\\w.-]++)");
    private static final Pattern MODULE = Pattern.compile(
            "http://(?:basex\\.org/modules|exist-db\\.org/xquery|marklogic\\.com(?:/appservices)?)/([\\w-]++)(?:}([\\w-]++))?");

    private Dialects() {}

    /**
     * The advice for a static error, if there is any.
     *
     * @param text that of the query, or as much of it as is known
     */
    static Optional<String> advise(String code, String message, String text) {
        return switch (code) {
            case "XPST0003" -> {
                String query = QueryText.code(text);
                yield SYNTAX.stream()
                        .filter(advice -> advice.foreign.matcher(query).find())
                        .map(Advice::ours)
                        .findFirst();
            }
            case "XPST0081" -> {
                Matcher prefix = UNBOUND_PREFIX.matcher(message);
                yield prefix.find() ? forCall(prefix.group(1), text) : Optional.empty();
            }
            case "XPST0017", "XQST0059" -> {
                Matcher module = MODULE.matcher(message);
                if (!module.find()) {
                    yield Optional.empty();
                }
                String prefix = module.group(1).equals("lucene") ? "ft" : module.group(1);
                yield module.group(2) == null ? forCall(prefix, text) : forFunction(prefix + ":" + module.group(2));
            }
            case "XQST0031" -> text.contains("-ml") ? Optional.of("Write xquery version \"3.1\".") : Optional.empty();
            default -> Optional.empty();
        };
    }

    /** For the first function with this prefix that the text calls. */
    private static Optional<String> forCall(String prefix, String text) {
        Matcher call = Pattern.compile("(?<![\\w.-])" + Pattern.quote(prefix) + ":[\\w-]++(?=\\s*+[(#])")
                .matcher(QueryText.code(text));
        return call.find() ? forFunction(call.group()) : Optional.empty();
    }

    private static Optional<String> forFunction(String name) {
        return FUNCTIONS.stream()
                .filter(advice -> advice.foreign.matcher(name).matches())
                .map(advice -> "Sapwood has no " + name + ". " + advice.ours)
                .findFirst();
    }

    private static Advice advice(String foreign, String ours) {
        return new Advice(Pattern.compile(foreign), ours);
    }
}
