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

class ConditionParserTest {
    @Test
    void readsVersionsQuotedBareAndListed() {
        Conditions conditions = ConditionParser.of("\"3\", 4,W/\"5\" , \"other\"", null, null);
        assertThat(conditions.getMustExist()).isTrue();
        assertThat(conditions.getAnyVersion()).isFalse();
        assertThat(conditions.getVersionsList()).containsExactly(3L, 4L);
    }

    @Test
    void readsStars() {
        assertThat(ConditionParser.of("*", null, null).getAnyVersion()).isTrue();
        assertThat(ConditionParser.of(null, "*", null).getMustNotExist()).isTrue();
        assertThat(ConditionParser.of(null, null, null)).isEqualTo(Conditions.getDefaultInstance());
    }

    @Test
    void refusesWhatItWouldOtherwiseIgnore() {
        assertThatThrownBy(() -> ConditionParser.of("three", null, null)).hasMessageContaining("If-Match");
        assertThatThrownBy(() -> ConditionParser.of("", null, null)).hasMessageContaining("If-Match");
        assertThat(ConditionParser.of(null, "W/\"3\"", null).getBarredVersionsList())
                .containsExactly(3L);
        assertThatThrownBy(() -> ConditionParser.of(null, "three", null)).hasMessageContaining("If-None-Match");
        assertThatThrownBy(() -> ConditionParser.of(null, null, "k".repeat(257)))
                .hasMessageContaining("256");
    }

    @Test
    void fingerprintsTellRequestsApart() {
        Conditions keyed = ConditionParser.of(null, null, "key");
        Function<Long, ByteString> fingerprint = node -> ConditionParser.sealed(
                        keyed,
                        NodeEvent.BodyCase.UPDATE,
                        Update.newBuilder()
                                .addOperations(Operation.newBuilder().setNode(node))
                                .build())
                .getFingerprint();
        assertThat(fingerprint.apply(1L)).isEqualTo(fingerprint.apply(1L)).isNotEqualTo(fingerprint.apply(2L));
    }
}
