package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletionException;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import org.apache.kafka.common.errors.NotControllerException;
import org.junit.jupiter.api.Test;

class BrokerLogFilterTest {
    @Test
    void aFailureToLoadGroupsIsShownUnlessTheLeaderChanged() {
        assertThat(isShown("NotLeaderOrFollowerException")).isFalse();
        assertThat(isShown("CorruptRecordException")).isTrue();
    }

    @Test
    void aFailureToRegisterIsShownUnlessTheControllerWasNotActiveYet() {
        LogRecord record = new LogRecord(
                Level.SEVERE, "Unexpected error handling request RequestHeader(apiKey=CONTROLLER_REGISTRATION");
        record.setThrown(
                new CompletionException(new NotControllerException("The active controller appears to be node 1.")));
        assertThat(new BrokerLogFilter().isLoggable(record)).isFalse();
        record.setThrown(new IllegalStateException());
        assertThat(new BrokerLogFilter().isLoggable(record)).isTrue();
    }

    private static boolean isShown(String cause) {
        String message = "Failed to load metadata from __consumer_offsets-0 with epoch 0 due to " + cause;
        return new BrokerLogFilter().isLoggable(new LogRecord(Level.SEVERE, message));
    }
}
