package io.sapwood.query.shard;

import com.carrotsearch.hppc.BitMixer;
import io.sapwood.edge.peer.Peers;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Token;
import io.sapwood.model.peer.Demand;
import io.sapwood.model.peer.Roster;
import io.sapwood.query.replica.Replica;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Knows whom to ask for a partition, and how far they must have come. That is at least as far as any write or read that this
 * replica has answered. So its clients read their writes and never go back in time, whichever copy serves them. Safe for any thread.
 */
final class Holders {
    /** A holder that is behind or silent for so long is passed over, while another is left to ask. */
    private static final Duration BRIEF_WAIT = Duration.ofSeconds(1);

    private static final Duration BRIEF_SILENCE = Duration.ofSeconds(2);
    private static final Duration SUSPICIOUS_SILENCE = Duration.ofSeconds(1);

    private final ShardOptions options;
    private final Catalog catalog;
    private final Supplier<Roster> roster;
    private final HeldPartitions held;
    private final Peers peers;
    private final AtomicLongArray floors;

    Holders(
            ShardOptions options,
            Catalog catalog,
            int partitions,
            Supplier<Roster> roster,
            HeldPartitions held,
            Peers peers) {
        this.options = options;
        this.catalog = catalog;
        this.roster = roster;
        this.held = held;
        this.peers = peers;
        floors = new AtomicLongArray(partitions);
    }

    /** From now on every read of the partition has so many node events. */
    void reached(int partition, long events) {
        floors.accumulateAndGet(partition, events, Math::max);
    }

    long floor(int partition) {
        return floors.get(partition);
    }

    /** What a read of the partition has to see, if its caller has this token. */
    Token needed(int partition, Token after) {
        return new Token(
                Math.max(after.catalog(), catalog.position()),
                Map.of(partition, Math.max(floor(partition), after.events().getOrDefault(partition, 0L))));
    }

    /** @param shard what the client is told cannot be read, if no holder answers */
    Rounds ask(int partition, Token after, Supplier<String> shard) {
        return new Rounds(partition, needed(partition, after), shard);
    }

    /** This replica first, and then those that are likeliest to answer. Equals are in an order of its own, which spreads the load. */
    private List<String> of(int partition) {
        Stream<String> others = roster.get().getMembersList().stream()
                .filter(member -> member.getStoredList().contains(partition)
                        || member.getAssignedList().contains(partition))
                .filter(member -> !member.getUrl().equals(options.url()))
                .map(member -> Map.entry(
                        member.getUrl(),
                        (member.getServedList().contains(partition) ? 0 : 1)
                                + (peers.silence(member.getUrl()).compareTo(SUSPICIOUS_SILENCE) > 0 ? 2 : 0)))
                .sorted(Map.Entry.<String, Integer>comparingByValue()
                        .thenComparingInt(each -> BitMixer.mix(Objects.hash(options.url(), partition, each.getKey()))))
                .map(Map.Entry::getKey);
        return Stream.concat(Stream.of(options.url()).filter(self -> held.has(partition)), others)
                .toList();
    }

    /** One request's way through the holders of a partition. For one thread at a time. */
    final class Rounds {
        private final Demand demand;
        private final Supplier<String> shard;
        private final Deque<String> toAsk;
        private final Map<String, SapwoodException> failures = new LinkedHashMap<>();
        private final long deadlineNanos = System.nanoTime() + Replica.TOKEN_PATIENCE.toNanos();
        private String url = "";

        private Rounds(int partition, Token token, Supplier<String> shard) {
            this.shard = shard;
            toAsk = new ArrayDeque<>(of(partition));
            demand = Demand.newBuilder()
                    .setPartition(partition)
                    .setToken(token.toString())
                    .setPatienceMs(BRIEF_WAIT.toMillis())
                    .setTimeoutMs(options.timeout().toMillis())
                    .build();
        }

        /** Turns to the next holder. False if none is left. */
        boolean next() {
            url = Objects.requireNonNullElse(toAsk.poll(), "");
            return !url.isEmpty();
        }

        String url() {
            return url;
        }

        boolean isLocal() {
            return url.equals(options.url());
        }

        Demand demand() {
            return demand;
        }

        /** How long the present holder may be silent. */
        Duration patience() {
            return toAsk.isEmpty() || failures.containsKey(url) ? Peers.LONGEST_SILENCE : BRIEF_SILENCE;
        }

        void failed(SapwoodException problem) {
            boolean again = Refusal.BEHIND.is(problem)
                    || (Refusal.SILENT.is(problem) && patience().equals(BRIEF_SILENCE));
            failures.put(url, problem);
            if (again && System.nanoTime() - deadlineNanos < 0) {
                toAsk.add(url);
            }
        }

        /** Makes what the client is told if the present holder fails after it has begun. */
        UnaryOperator<SapwoodException> explanation() {
            String holder = url;
            return problem -> ErrorCode.UNAVAILABLE.error(
                    "The replica " + holder + " has stopped serving " + shard.get() + ": " + sentence(problem));
        }

        /** What the client is told when none is left. */
        SapwoodException failure() {
            String reasons = failures.entrySet().stream()
                    .map(failure -> " " + failure.getKey() + ": " + sentence(failure.getValue()))
                    .collect(Collectors.joining());
            boolean areBusy = failures.values().stream().anyMatch(ErrorCode.TOO_MANY_REQUESTS::is);
            return (areBusy ? ErrorCode.TOO_MANY_REQUESTS : ErrorCode.UNAVAILABLE)
                    .error("No replica can serve " + shard.get() + " now."
                            + (failures.isEmpty() ? " None holds it." : reasons));
        }
    }

    private static String sentence(SapwoodException problem) {
        return problem.getMessage() + (problem.getMessage().endsWith(".") ? "" : ".");
    }

    /** As an error names it. */
    static String describe(Shards shards, int partition) {
        int shard = shards.all().boxed().toList().indexOf(partition);
        return "shard " + shard + " of the collection \"" + shards.collection().name() + "\" (partition " + partition
                + ")";
    }
}
