package io.sapwood.standalone;

import io.quarkus.logging.LoggingFilter;
import java.util.logging.Filter;
import java.util.logging.LogRecord;

/**
 * Drops the two errors that the broker logs in a normal start. It may begin to load its consumer groups as the leader that
 * it was in the last run, and then starts over as the leader of this one. And its controller may register with itself before
 * it is active, and then tries again.
 */
@LoggingFilter(name = "broker")
public final class BrokerLogFilter implements Filter {
    @Override
    public boolean isLoggable(LogRecord record) {
        String message = String.valueOf(record.getMessage());
        String cause = String.valueOf(record.getThrown());
        return !(message.contains("Failed to load metadata from __consumer_offsets")
                        && message.contains("NotLeaderOrFollowerException"))
                && !(message.contains("CONTROLLER_REGISTRATION") && cause.contains("NotControllerException"));
    }
}
