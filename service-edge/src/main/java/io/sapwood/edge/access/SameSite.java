package io.sapwood.edge.access;

import io.netty.util.NetUtil;
import io.sapwood.model.error.ErrorCode;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** Keeps the pages of other sites from using, through their visitor's browser, a server that asks for no token. */
public final class SameSite {
    private final Set<String> hosts;
    private final boolean anyHost;

    /**
     * @param hosts names of this server beside those of loopback
     * @param anyHost whether the server is meant to be reached under names that it does not know
     */
    SameSite(List<String> hosts, boolean anyHost) {
        this.hosts = hosts.stream()
                .map(host -> host.strip().toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        this.anyHost = anyHost;
    }

    void check(HttpServerRequest request, boolean allowsOtherSites) {
        HostAndPort authority = request.authority();
        String host = authority == null ? "localhost" : authority.host().toLowerCase(Locale.ROOT);
        // A site can point its own name at 127.0.0.1, and is then of the same origin. It cannot do that to an address.
        if (!anyHost && !host.equals("localhost") && !hosts.contains(host) && !isAddress(host)) {
            throw ErrorCode.FORBIDDEN.error("This server has no access control, and so does not answer to the name \""
                    + host + "\". Add it to sapwood.access.hosts.");
        }
        if (!allowsOtherSites && isForeign(request)) {
            throw ErrorCode.FORBIDDEN.error("This server has no access control, and so refuses other sites' pages.");
        }
    }

    /** Whether a browser sends it for a page that is not this server's own. */
    public static boolean isForeign(HttpServerRequest request) {
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        String site = request.getHeader("Sec-Fetch-Site");
        return site != null
                ? !site.equals("same-origin") && !site.equals("none")
                : origin != null
                        && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(String.valueOf(request.authority()));
    }

    private static boolean isAddress(String host) {
        return NetUtil.isValidIpV4Address(host) || NetUtil.isValidIpV6Address(host);
    }
}
