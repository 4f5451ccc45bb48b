package io.sapwood.client;

import java.net.ProtocolException;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import javax.net.ssl.SSLException;

/**
 * Sends a request until it is answered, as long as that is safe. A 429, a 503 and a refused connection have changed nothing.
 * After a 502, a 504 or a broken connection the request may have been carried out, so only a repeatable one is sent again.
 *
 * @param whileBusy the patience with a 429
 * @param whileAway the patience with all others
 */
record Retries(Transport transport, Duration timeout, Duration whileBusy, Duration whileAway) {
    /** With an address from which no answer has ever come. It is more likely wrong than restarting. */
    private static final Duration WITH_A_STRANGER = Duration.ofMillis(500);

    /** What {@code reading} makes of the successful reply. If it fails, that counts as the attempt's failure. */
    <T> T send(Request request, Function<Reply, T> reading) {
        Backoff busy = transport.backoff();
        Backoff away = transport.backoff();
        Failure inDoubt = null;
        while (true) {
            Reply reply = null;
            try {
                reply = transport.send(request, timeout);
                return reading.apply(reply.successful());
            } catch (Failure failure) {
                inDoubt = failure.isOutcomeUnknown() ? failure : inDoubt;
                boolean mayRepeat = isPassing(failure) && (request.isRepeatable() || !failure.isOutcomeUnknown());
                long askedMs = reply == null ? 0 : reply.retryAfterMs();
                if (!mayRepeat || !(failure.status() == 429 ? busy : away).pause(patience(failure), askedMs)) {
                    // That the last attempt was turned away says nothing of an earlier one.
                    throw inDoubt != null && (isPassing(failure) || failure.status() == 0) ? inDoubt : failure;
                }
            }
        }
    }

    /** Whether another attempt could fare better. */
    static boolean isPassing(Failure failure) {
        Throwable cause = failure.getCause();
        if (failure.code().equals(Failure.UNREACHABLE)) {
            return cause != null
                    && !(cause instanceof ProtocolException)
                    && (failure.isOutcomeUnknown() || !(cause instanceof SSLException));
        }
        return List.of(429, 502, 503, 504).contains(failure.status());
    }

    private Duration patience(Failure failure) {
        if (transport.hasAnswered()) {
            return failure.status() == 429 ? whileBusy : whileAway;
        }
        return failure.isOutcomeUnknown() && !whileAway.isZero() ? WITH_A_STRANGER : Duration.ZERO;
    }
}
