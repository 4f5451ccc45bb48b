package io.sapwood.client;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The way to one Sapwood server. It is thread-safe, and keeps its connections for the next requests, so a program makes one
 * and shares it. Every method waits for its answer, and throws {@link Failure} if there is none.
 *
 * <pre>{@code
 * try (SapwoodClient client = SapwoodClient.connect("http://127.0.0.1:8080")) {
 *     SapwoodCollection trees = client.collection("trees");
 *     trees.put("a.xml", Content.of("<tree>Alder</tree>"));
 *     trees.query("/tree/string()").toList();
 * }
 * }</pre>
 */
public final class SapwoodClient implements AutoCloseable {
    private final Retries retries;
    private final Tokens tokens = new Tokens();

    private SapwoodClient(Retries retries) {
        this.retries = retries;
    }

    /** A client with all defaults, which the caller closes. Nothing is sent before the first request. */
    public static SapwoodClient connect(String address) {
        return builder(address).build();
    }

    /**
     * The start of a client with other settings.
     *
     * @throws IllegalArgumentException unless the address is one such as {@code http://127.0.0.1:8080}
     */
    public static Builder builder(String address) {
        try {
            URI url = new URI((address.contains("://") ? address : "http://" + address).replaceAll("/+$", ""));
            if (url.getHost() == null
                    || url.getPort() > 0xFFFF
                    || !List.of("http", "https").contains(url.getScheme())) {
                throw new URISyntaxException(address, "Not an HTTP address");
            }
            return new Builder(url);
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(
                    "\"" + address + "\" is not a server's address, such as http://127.0.0.1:8080.", e);
        }
    }

    /** The collection of this name, which need not exist yet. It costs nothing, and needs no closing. */
    public SapwoodCollection collection(String name) {
        return new SapwoodCollection(retries, tokens, name, null);
    }

    /** The collections that this client may read, by name. */
    public List<CollectionInfo> collections() {
        return call(new Request("GET").parameter("after", tokens.ofAll())).list("collections", CollectionInfo::new);
    }

    /**
     * Sends any request, and returns its JSON. It is retried as others are, but gets no token and no idempotency key.
     */
    public Json call(Request request) {
        return retries.send(request, Reply::json);
    }

    /** As {@link #call}, but returns the bytes as they arrive. The caller closes the reply. */
    public Reply open(Request request) {
        return retries.send(request, reply -> reply);
    }

    /** Hangs up. Requests that other threads have under way fail with the code {@code closed}, as do later ones. */
    @Override
    public void close() {
        retries.transport().close();
    }

    /** The settings of a client. For one thread. */
    public static final class Builder {
        private final URI url;
        private @Nullable String bearerToken;
        private @Nullable Path authorities;
        private Duration timeout = Duration.ZERO;
        private Duration whileBusy = Duration.ofMinutes(5);
        private Duration whileAway = Duration.ofSeconds(30);

        private Builder(URI url) {
            this.url = url;
        }

        /** What the server asks for to grant access. Null, the default, sends none. */
        public Builder bearerToken(@Nullable String token) {
            bearerToken = token;
            return this;
        }

        /** A PEM file of the certificates to trust for https. Null, the default, trusts the JVM's. */
        public Builder trust(@Nullable Path certificates) {
            authorities = certificates;
            return this;
        }

        /** For how long the server may be silent before a request fails with {@code timeout}. Zero, the default, is for ever. */
        public Builder timeout(Duration silence) {
            timeout = checked(silence);
            return this;
        }

        /** For how long to ask again while the server says that it is busy. The default is five minutes. */
        public Builder retryWhileBusy(Duration patience) {
            whileBusy = checked(patience);
            return this;
        }

        /** For how long to try again while the server is unavailable or gone. The default is 30 seconds. */
        public Builder retryWhileAway(Duration patience) {
            whileAway = checked(patience);
            return this;
        }

        /** A new client, which the caller closes. Nothing is sent before the first request. */
        public SapwoodClient build() {
            String token = bearerToken == null ? null : Request.checkHeader("Authorization", bearerToken);
            return new SapwoodClient(
                    new Retries(new Transport(url, token, authorities), timeout, whileBusy, whileAway));
        }

        private static Duration checked(Duration duration) {
            if (duration.isNegative()) {
                throw new IllegalArgumentException("The time " + duration + " is negative.");
            }
            return duration;
        }
    }
}
