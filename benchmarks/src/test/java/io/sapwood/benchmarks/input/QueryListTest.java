package io.sapwood.benchmarks.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.entry;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryListTest {
    @Test
    void queriesKeepTheirOrderAndTheirComments() throws IOException {
        String text = "(: About. :)\n(: query the last :)\r\n1,\n(: two :)\n2\n\n(: query a :)\n3";

        assertThat(QueryList.parse(text, "list.xq"))
                .containsExactly(entry("the last", "1,\n(: two :)\n2"), entry("a", "3"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            count(//a)                      | holds no query
            (: query a :);(: query b :);1   | is empty
            (: query a :);1;(: query a :);2 | two queries
            """)
    void aFaultyListIsRefused(String lines, String reason) {
        assertThatIOException()
                .isThrownBy(() -> QueryList.parse(lines.replace(';', '\n'), "list.xq"))
                .withMessageContainingAll("list.xq", reason);
    }
}
