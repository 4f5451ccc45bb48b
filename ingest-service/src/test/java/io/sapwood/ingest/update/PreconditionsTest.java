package io.sapwood.ingest.update;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.Update;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class PreconditionsTest {
    @Test
    void readsVersionsQuotedBareAndListed() {
        Conditions conditions = Preconditions.of("\"3\", 4,W/\"5\" , \"other\"", null, null);
        assertThat(conditions.getMustExist()).isTrue();
        assertThat(conditions.getAnyVersion()).isFalse();
        assertThat(conditions.getVersionsList()).containsExactly(3L, 4L);
    }

    @Test
    void readsStars() {
        assertThat(Preconditions.of("*", null, null).getAnyVersion()).isTrue();
        assertThat(Preconditions.of(null, "*", null).getMustNotExist()).isTrue();
        assertThat(Preconditions.of(null, null, null)).isEqualTo(Conditions.getDefaultInstance());
    }

    @Test
    void refusesWhatItWouldOtherwiseIgnore() {
        assertThatThrownBy(() -> Preconditions.of("three", null, null)).hasMessageContaining("If-Match");
        assertThatThrownBy(() -> Preconditions.of("", null, null)).hasMessageContaining("If-Match");
        assertThat(Preconditions.of(null, "W/\"3\"", null).getBarredVersionsList())
                .containsExactly(3L);
        assertThatThrownBy(() -> Preconditions.of(null, "three", null)).hasMessageContaining("If-None-Match");
        assertThatThrownBy(() -> Preconditions.of(null, null, "k".repeat(257))).hasMessageContaining("256");
    }

    @Test
    void fingerprintsTellRequestsApart() {
        Conditions keyed = Preconditions.of(null, null, "key");
        Function<Long, ByteString> fingerprint = node -> Preconditions.sealed(
                        keyed,
                        NodeEvent.BodyCase.UPDATE,
                        Update.newBuilder()
                                .addOperations(Operation.newBuilder().setNode(node))
                                .build())
                .getFingerprint();
        assertThat(fingerprint.apply(1L)).isEqualTo(fingerprint.apply(1L)).isNotEqualTo(fingerprint.apply(2L));
    }
}
