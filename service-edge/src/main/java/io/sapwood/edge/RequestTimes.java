package io.sapwood.edge;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.sapwood.edge.call.Call;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Records how long calls take. */
final class RequestTimes {
    private record Kind(String operation, String protocol, int status) {}

    private final MeterRegistry meters;
    private final Map<Kind, Timer> timers = new ConcurrentHashMap<>();

    RequestTimes(MeterRegistry meters) {
        this.meters = meters;
    }

    void measure(String operation, Call call) {
        long startedNanos = System.nanoTime();
        call.whenOver(status -> timers.computeIfAbsent(new Kind(operation, call.protocol(), status), this::timer)
                .record(System.nanoTime() - startedNanos, TimeUnit.NANOSECONDS));
    }

    private Timer timer(Kind kind) {
        return Edge.histogram("sapwood.request", "From a request's start to its answer")
                .tag("operation", kind.operation())
                .tag("protocol", kind.protocol())
                .tag("status", Integer.toString(kind.status()))
                .register(meters);
    }
}
