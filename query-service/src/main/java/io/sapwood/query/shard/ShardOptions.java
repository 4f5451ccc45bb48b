package io.sapwood.query.shard;

import io.sapwood.model.error.ErrorCode;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;

/**
 * How a replica shares the partitions with others.
 *
 * @param url where they reach it, which is also its name among them
 * @param failover for so long a replica that has gone keeps its partitions
 * @param authority a PEM file to check their certificates against
 * @param timeout its limit on a query, which holds also where they run one for it
 * @param threads how many of their tasks it runs at a time
 */
public record ShardOptions(
        int copies, String url, Duration failover, Optional<String> authority, Duration timeout, int threads) {
    public ShardOptions {
        if (copies < 1) {
            throw ErrorCode.BAD_SETTING.error("sapwood.query.copies must be at least 1.");
        }
        if (!url.matches("https?://[^/?#@\\s]+") || URI.create(url).getHost() == null) {
            throw ErrorCode.BAD_SETTING.error(
                    "sapwood.query.advertised-url must be a scheme, a host and a port, such as http://query-0:8080, and not \""
                            + url + "\".");
        }
    }
}
