package io.sapwood.benchmarks;

import java.util.concurrent.Callable;

/**
 * A subcommand of {@code benchmarks/run}: a public class with picocli's {@code @Command}, listed in {@code
 * META-INF/services/io.sapwood.benchmarks.Benchmark}. It inherits {@code --help}, prints its results to standard
 * output, and returns the exit status.
 */
public interface Benchmark extends Callable<Integer> {}
