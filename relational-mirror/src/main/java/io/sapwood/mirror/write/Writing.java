package io.sapwood.mirror.write;

import io.sapwood.mirror.table.MirrorDatabase;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.LongConsumer;

/**
 * What a writer works with.
 *
 * @param name tells this writer from the others
 * @param patience how long another writer may leave work undone before this one takes its place
 * @param threads shred large documents
 * @param checkpoint is run often, and stops the writer by throwing
 * @param onCommit is told how many rows a transaction has written
 */
public record Writing(
        MirrorDatabase database,
        String name,
        Duration patience,
        Executor threads,
        Runnable checkpoint,
        LongConsumer onCommit) {}
