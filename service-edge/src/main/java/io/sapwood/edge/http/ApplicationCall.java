package io.sapwood.edge.http;

import io.sapwood.edge.access.Rights;
import io.sapwood.edge.access.SameSite;
import io.sapwood.model.catalog.Names;
import io.sapwood.model.error.ErrorCode;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request to {@code /apps/{collection}/…}, whose answer is the collection's own. A browser is told to give each such page an
 * origin that no other has. So it cannot read what the console keeps, and is as foreign to this server as any site.
 */
public final class ApplicationCall extends HttpCall {
    public static final String ROOT = "/apps/";

    private static final String POLICY =
            "sandbox allow-scripts allow-forms allow-popups allow-modals allow-downloads; frame-ancestors 'none'";

    /** Those that frame the reply, or say what a browser may do with it or with this server. */
    private static final Pattern OWN_HEADERS = Pattern.compile(
            "content-(length|type|encoding|security-policy)|transfer-encoding|connection|keep-alive|upgrade|trailer"
                    + "|x-content-type-options|access-control-.*|service-worker-allowed|clear-site-data|alt-svc"
                    + "|strict-transport-security|nel|report-to",
            Pattern.CASE_INSENSITIVE);

    private volatile List<Map.Entry<String, String>> headers = List.of();
    private volatile @Nullable String readableBy;

    public ApplicationCall(RoutingContext context, Rights rights) {
        super(context, rights);
    }

    @Override
    public String collection() {
        return Names.checkCollection(
                rawSegments().findFirst().map(Addresses::decode).orElse(""));
    }

    /** Of the path below the collection. */
    public List<String> segments() {
        return rawSegments()
                .skip(1)
                .filter(segment -> !segment.isEmpty())
                .map(Addresses::decode)
                .toList();
    }

    public String method() {
        return request.method().name();
    }

    public Map<String, List<String>> query() {
        return Forms.ofEncoded(Objects.requireNonNullElse(request.query(), ""));
    }

    /** Without the query string. */
    public String uri() {
        return origin() + request.path();
    }

    /** That of the collection's pages, without a last slash. */
    public String baseUri() {
        return origin() + ROOT + rawSegments().findFirst().orElse("");
    }

    /** Whether a browser sends it for a page, be that the collection's own or another site's. */
    public boolean isFromPage() {
        return SameSite.isForeign(request);
    }

    /** Replaces the headers that the collection adds to its reply. Those that are the server's are left out. */
    public void headers(List<Map.Entry<String, String>> own) {
        headers = own.stream()
                .filter(header -> !OWN_HEADERS.matcher(header.getKey()).matches())
                .toList();
    }

    /** Lets the scripts of pages read the reply: those of the origin {@code null}, or of any for {@code *}. */
    public void letRead(String origin) {
        readableBy = origin;
    }

    @Override
    String challenge() {
        return "Basic realm=\"Sapwood: any name, and a token as the password\", charset=\"UTF-8\"";
    }

    @Override
    void addHeaders(Head head) {
        if (!head.mediaType().equals("application/problem+json") || head.status() == 405) {
            headers.forEach(header -> response.headers().add(header.getKey(), header.getValue()));
        }
        response.putHeader("Content-Security-Policy", POLICY).putHeader("X-Content-Type-Options", "nosniff");
        String origin = readableBy;
        if (origin != null) {
            response.putHeader("Access-Control-Allow-Origin", origin)
                    .putHeader("Access-Control-Allow-Methods", "GET, POST, PUT, PATCH, DELETE")
                    .putHeader("Access-Control-Allow-Headers", "Content-Type, Idempotency-Key")
                    .putHeader("Access-Control-Allow-Credentials", Boolean.toString(!origin.equals("*")));
        }
    }

    private String origin() {
        return request.scheme() + "://" + Objects.toString(request.authority(), "localhost");
    }

    /** A path with dot segments is routed as it resolves, so its names cannot be read as they stand. */
    private Stream<String> rawSegments() {
        if (!request.path().startsWith(ROOT)) {
            throw ErrorCode.BAD_NAME.error("The path of an application starts with " + ROOT + " and its collection.");
        }
        return Stream.of(request.path().substring(ROOT.length()).split("/"));
    }
}
