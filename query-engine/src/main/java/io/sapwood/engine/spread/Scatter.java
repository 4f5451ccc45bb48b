package io.sapwood.engine.spread;

import java.util.List;

/** The shards of the collection that a query reads, each at the moment that the query sees. */
public interface Scatter {
    /** Has every shard answer one task, side by side, and gives the answers in the order of the shards. */
    List<byte[]> ask(byte[] task);
}
