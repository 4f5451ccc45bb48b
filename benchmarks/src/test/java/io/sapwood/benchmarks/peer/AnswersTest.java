package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.OutputStream;
import java.io.PrintStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnswersTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            <a y="2" x='1'/>        | <a x="1" y="2"></a>     | 0
            <a>&#65;<![CDATA[<]]></a> | <a>A&lt;</a>          | 0
            1 < 2                   | 1 < 2                   | 0
            1 < 2                   | 1 < 3                   | 1
            <a> x</a>               | <a>x</a>                | 1
            <a/><b/>                | <b/><a/>                | 1
            <a xmlns="urn:a"/>      | <a/>                    | 1
            <a><!--note--></a>      | <a/>                    | 1
            """)
    void resultsAgreeOnlyIfCanonicallyEqual(String ours, String theirs, int status) {
        Answers answers = new Answers();

        answers.compareResults("query", ours.getBytes(UTF_8), "peer", theirs.getBytes(UTF_8));

        assertThat(answers.report(new PrintStream(OutputStream.nullOutputStream())))
                .isEqualTo(status);
    }
}
