package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.logging.Level;
import java.util.logging.LogRecord;
import org.junit.jupiter.api.Test;

class BrokerLogFilterTest {
    @Test
    void aFailureToLoadGroupsIsShownUnlessTheLeaderChanged() {
        assertThat(isShown("NotLeaderOrFollowerException")).isFalse();
        assertThat(isShown("CorruptRecordException")).isTrue();
    }

    private static boolean isShown(String cause) {
        String message = "Failed to load metadata from __consumer_offsets-0 with epoch 0 due to " + cause;
        return new BrokerLogFilter().isLoggable(new LogRecord(Level.SEVERE, message));
    }
}
