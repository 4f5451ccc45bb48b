package io.sapwood.benchmarks.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.XQueryCompiler;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EverydayBenchmarkTest {
    @ParameterizedTest
    @EnumSource(EverydayBenchmark.Workload.class)
    void aWorkloadsQueriesAreStandardXQuery(EverydayBenchmark.Workload workload) throws IOException {
        XQueryCompiler compiler = new Processor(false).newXQueryCompiler();

        assertThat(workload.queries())
                .hasSize(25)
                .allSatisfy((name, query) ->
                        assertThatCode(() -> compiler.compile(query)).as(name).doesNotThrowAnyException());
    }
}
