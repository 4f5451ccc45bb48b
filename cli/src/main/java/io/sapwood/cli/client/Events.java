package io.sapwood.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Reads server-sent events, and reconnects with the id of the last when the stream breaks. */
public final class Events {
    private static final int MAX_RECONNECTS = 60;
    private static final long RECONNECT_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** Returns whether to go on. */
    public interface Listener {
        boolean event(String type, String id, Json data);
    }

    private final Listener listener;
    private @Nullable String lastId;
    private int failures = MAX_RECONNECTS;

    public Events(@Nullable String lastId, Listener listener) {
        this.lastId = lastId;
        this.listener = listener;
    }

    /** Returns when the listener has had enough. A server that is not there at first is not waited for. */
    public void follow(Server server, Request request) {
        while (true) {
            try {
                server.call(request.header("Last-Event-ID", lastId), this::read);
            } catch (Done done) {
                return;
            } catch (Failure failure) {
                if (!List.of(Server.UNREACHABLE, "unavailable").contains(failure.code())
                        || failures++ >= MAX_RECONNECTS) {
                    throw failure;
                }
            }
            LockSupport.parkNanos(RECONNECT_PAUSE_NANOS);
        }
    }

    private boolean read(InputStream body) throws IOException {
        failures = 0;
        BufferedReader lines = new BufferedReader(new InputStreamReader(body, UTF_8));
        Map<String, String> fields = new HashMap<>();
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            int colon = line.indexOf(": ");
            if (colon > 0) {
                fields.put(line.substring(0, colon), line.substring(colon + 2));
            } else if (line.isEmpty()) {
                dispatch(
                        fields.getOrDefault("event", ""),
                        fields.getOrDefault("id", ""),
                        fields.getOrDefault("data", "{}"));
                fields.clear();
            }
        }
        return true;
    }

    private void dispatch(String type, String id, String text) throws IOException {
        Json data = Json.parse(new ByteArrayInputStream(text.getBytes(UTF_8)));
        if (type.equals("problem")) {
            throw Failure.of(data);
        }
        lastId = id;
        if (!type.isEmpty() && !listener.event(type, id, data)) {
            throw new Done();
        }
    }

    /** Leaves the call without reading to the end of a stream that has none. */
    private static final class Done extends RuntimeException {
        private static final long serialVersionUID = 1;
    }
}
