package io.sapwood.edge.peer;

import com.google.protobuf.Message;
import io.grpc.MethodDescriptor;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.sapwood.model.peer.Beat;
import io.sapwood.model.peer.PeerGrpc;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.http.Http2Settings;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.grpc.client.GrpcClient;
import io.vertx.grpc.client.GrpcClientOptions;
import io.vertx.grpc.common.GrpcMessageDecoder;
import io.vertx.grpc.common.GrpcMessageEncoder;
import io.vertx.grpc.common.ServiceMethod;
import io.vertx.grpc.common.ServiceName;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The other replicas, as one of them calls them. It listens to the pulse of each, so that one which is frozen or cut off is known
 * before a request waits for it. Silence is counted in this replica's own beats, so its own pauses accuse nobody. Safe for any thread.
 */
public final class Peers implements AutoCloseable {
    /** Two peers trust each other, and one block or event may be very large. */
    static final int MAX_MESSAGE_BYTES = 1 << 30;

    static final Duration BEAT = Duration.ofMillis(250);

    /** A peer that is silent for so long is given up, with the connection to it. */
    public static final Duration LONGEST_SILENCE = Duration.ofSeconds(10);

    private static final int CONNECT_TIMEOUT_MS = 3_000;

    /** Each carries the 100 streams that a server allows. */
    private static final int MAX_CONNECTIONS = 256;

    private final PeerKeys keys;
    private final Context loop;
    private final GrpcClient plain;
    private final GrpcClient secure;
    private final Counter bytes;
    private final Map<String, Peer> peers = new ConcurrentHashMap<>();
    private final long timer;

    /** @param authority a PEM file to check the peers' certificates against, instead of the JVM's authorities */
    public Peers(Vertx vertx, PeerKeys keys, Optional<String> authority, MeterRegistry meters) {
        this.keys = keys;
        loop = vertx.getOrCreateContext();
        HttpClientOptions options = new HttpClientOptions()
                .setHttp2ClearTextUpgrade(false)
                .setHttp2MaxPoolSize(MAX_CONNECTIONS)
                .setHttp2MultiplexingLimit(100)
                .setHttp2ConnectionWindowSize(Integer.MAX_VALUE / 2)
                .setInitialSettings(new Http2Settings().setInitialWindowSize(1 << 20))
                .setConnectTimeout(CONNECT_TIMEOUT_MS);
        HttpClientOptions tls = new HttpClientOptions(options).setSsl(true).setUseAlpn(true);
        authority.ifPresent(file -> tls.setTrustOptions(new PemTrustOptions().addCertPath(file)));
        plain = client(vertx, options);
        secure = client(vertx, tls);
        bytes = Counter.builder("sapwood.peer.bytes")
                .description("Of the messages that this replica has sent to others for its reads, and of their replies")
                .register(meters);
        timer = vertx.setPeriodic(BEAT.toMillis(), id -> beat());
    }

    private static GrpcClient client(Vertx vertx, HttpClientOptions transport) {
        return GrpcClient.client(
                vertx, new GrpcClientOptions().setTransportOptions(transport).setMaxMessageSize(MAX_MESSAGE_BYTES));
    }

    /** For how long nothing has been heard of a peer. */
    public Duration silence(String url) {
        return BEAT.multipliedBy(peer(url).missedBeats.get());
    }

    /** Starts a call whose listener runs on an event loop of this object's. */
    public <Q extends Message, R extends Message> Outgoing<Q, R> call(
            String url, MethodDescriptor<Q, R> method, Outgoing.Listener<R> listener) {
        return call(url, method, loop, listener);
    }

    public <Q extends Message, R extends Message> Outgoing<Q, R> call(
            String url, MethodDescriptor<Q, R> method, Context context, Outgoing.Listener<R> listener) {
        URI address = URI.create(url);
        boolean isSecure = "https".equals(address.getScheme());
        SocketAddress socket = SocketAddress.inetSocketAddress(
                address.getPort() >= 0 ? address.getPort() : isSecure ? 443 : 80, address.getHost());
        ServiceMethod<R, Q> route = ServiceMethod.client(
                ServiceName.create(PeerGrpc.SERVICE_NAME),
                method.getBareMethodName(),
                GrpcMessageEncoder.marshaller(method.getRequestMarshaller()),
                GrpcMessageDecoder.unmarshaller(method.getResponseMarshaller()));
        Set<Outgoing<?, ?>> open = peer(url).calls;
        Outgoing<Q, R> call = new Outgoing<>(context, listener, bytes, open::remove);
        open.add(call);
        call.start(keys.of(url), () -> (isSecure ? secure : plain).request(socket, route));
        return call;
    }

    private Peer peer(String url) {
        return peers.computeIfAbsent(url, Peer::new);
    }

    private void beat() {
        keys.urls().forEach(this::peer);
        peers.values().forEach(Peer::beat);
        peers.values().removeIf(peer -> peer.calls.isEmpty() && !keys.urls().contains(peer.url));
    }

    @Override
    public void close() {
        loop.owner().cancelTimer(timer);
        peers.values().forEach(peer -> peer.calls.forEach(Outgoing::end));
        plain.close();
        secure.close();
    }

    private final class Peer implements Outgoing.Listener<Beat> {
        final String url;
        final Set<Outgoing<?, ?>> calls = ConcurrentHashMap.newKeySet();
        final AtomicInteger missedBeats = new AtomicInteger();
        private volatile boolean listening;

        Peer(String url) {
            this.url = url;
        }

        void beat() {
            if (missedBeats.incrementAndGet() > 1) {
                calls.forEach(call -> call.missedBeat(missedBeats.get()));
            }
            if (!listening && keys.urls().contains(url)) {
                listening = true;
                Outgoing<Beat, Beat> pulse = call(url, PeerGrpc.getPulseMethod(), this);
                pulse.expect(LONGEST_SILENCE);
                pulse.send(Beat.getDefaultInstance());
            }
        }

        @Override
        public void message(Beat beat) {
            missedBeats.set(0);
        }

        @Override
        public void lost(String reason, boolean wasSilent) {
            listening = false;
        }
    }
}
