package io.sapwood.standalone;

import io.quarkus.logging.LoggingFilter;
import java.util.logging.Filter;
import java.util.logging.LogRecord;

/**
 * Drops the one error that the broker logs in a normal restart. It may begin to load its consumer groups as the leader that
 * it was in the last run, and then starts over as the leader of this one.
 */
@LoggingFilter(name = "broker")
public final class BrokerLogFilter implements Filter {
    @Override
    public boolean isLoggable(LogRecord record) {
        String message = String.valueOf(record.getMessage());
        return !(message.contains("Failed to load metadata from __consumer_offsets")
                && message.contains("NotLeaderOrFollowerException"));
    }
}
