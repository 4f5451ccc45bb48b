package io.sapwood.ingest.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.model.node.NodeBatchWriter;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Uploads that wait for their clients share one budget for what they hold. */
class SharedMemoryTest {
    private final Parsing parsing = new Parsing(Limit.HELD_UPLOAD_BYTES, 3 << 20);

    /** A start that has to be held, and the rest. */
    static Stream<Arguments> documents() {
        String much = "x".repeat(3 << 20);
        return Stream.of(
                Arguments.of(Named.of("a text", "<r>" + much), "</r>"),
                Arguments.of(Named.of("a tag", "<r a='" + much), "'/>"),
                Arguments.of(Named.of("a comment", "<r><!--" + much), "--></r>"),
                Arguments.of(
                        Named.of(
                                "names",
                                IntStream.range(0, 20_000)
                                        .mapToObj(n -> "<n" + n + "/>")
                                        .collect(Collectors.joining("", "<r>", ""))),
                        "</r>"),
                Arguments.of(Named.of("nesting", "<a>".repeat(80_000)), "</a>".repeat(80_000)));
    }

    @ParameterizedTest
    @MethodSource("documents")
    void whileOneIsStalledAnotherLikeItIsRefusedAndOrdinaryOnesPass(String start, String rest) {
        List<String> beside = new ArrayList<>();
        InputStream stall = new InputStream() {
            @Override
            public int read() {
                beside.add(parsing.refusal(start + rest).getMessage());
                parsing.nodes("<r>" + "<e>ordinary</e>".repeat(300_000) + "</r>");
                return -1;
            }
        };
        parsing.into(
                new NodeBatchWriter(1 << 16, batch -> {}),
                new SequenceInputStream(Collections.enumeration(List.of(bytes(start), stall, bytes(rest)))));

        assertThat(beside).singleElement().asString().contains(Limit.HELD_UPLOAD_BYTES.setting());
        assertThat(parsing.nodes(start + rest)).as("once the first has ended").isNotEmpty();
    }

    private static InputStream bytes(String text) {
        return new ByteArrayInputStream(text.getBytes(UTF_8));
    }
}
