package io.sapwood.engine.spread;

import io.sapwood.engine.execute.Execution;
import io.sapwood.engine.optimise.Optimiser;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.PlanText;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.tree.Boundary;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.vector.Declined;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.tree.DocumentEntry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.sf.saxon.Configuration;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.Int64Value;
import org.jspecify.annotations.Nullable;

/**
 * One query on a collection with several shards. Each shard gives its {@link #answer} to the query's fragments, and the replica
 * that was asked evaluates the {@link #rest}. What is no fragment, or is declined by a shard, stays in the rest, which reads the
 * shards' blocks. So declining is always right, and only costs time.
 */
public final class Pushdown {
    /** The most values that a shard sends for one fragment. */
    static final int MAX_VALUES = 200_000;

    private final Plan plan;
    private final Forest forest;
    private final long wanted;
    private final boolean continues;
    private final List<PlanFragment> fragments = new ArrayList<>();
    private final Optimiser optimiser = Optimiser.afterAllOthers();

    /**
     * @param plan as it was simplified
     * @param wanted so many items suffice
     * @param continues whether those are counted from a cursor
     */
    public Pushdown(Plan plan, Forest forest, long wanted, boolean continues) {
        this.plan = plan;
        this.forest = forest;
        this.continues = continues && Splitter.selectsNodes(plan);
        this.wanted = wanted > MAX_VALUES || continues != this.continues ? Splitter.ALL : wanted;
        new Splitter(optimiser, fragment -> {
                    fragments.add(fragment);
                    return null;
                })
                .split(plan, this.wanted);
    }

    /** Whether there is anything to ask the shards. A document that is missing from all is the query's own error. */
    public boolean isWorthAsking() {
        return !fragments.isEmpty() && !Plans.any(plan, this::isMissing);
    }

    /**
     * On a shard: a hash of the fragments, and for each 0 if it is declined, or else 1 + the count of its rows, and those.
     *
     * @param from the place of the cursor
     */
    public byte[] answer(Execution execution, @Nullable Boundary from) {
        ByteWriter out = new ByteWriter().writeSigned(hash());
        for (PlanFragment fragment : fragments) {
            try {
                Plan own = optimiser.hoist(withoutMissing(fragment.plan()), false);
                List<ShardRow> rows = fragment instanceof PlanFragment.Nodes nodes
                        ? NodeRows.of(execution, own, nodes.wanted(), continues ? from : null)
                        : rows((PlanFragment.Table) fragment, execution.evaluate(own, Map.of()));
                ByteWriter encoded = new ByteWriter().writeVarint(1L + rows.size());
                rows.forEach(row -> row.encode(encoded));
                out.writeBytes(encoded.toByteArray());
            } catch (Declined e) {
                out.writeVarint(0);
            }
        }
        return out.toByteArray();
    }

    /** What is left to evaluate, given all shards' answers. Null if one has planned otherwise, as another release may. */
    public @Nullable Plan rest(List<byte[]> answers, Configuration configuration) {
        List<ByteReader> shards = answers.stream().map(ByteReader::new).toList();
        if (!shards.stream().allMatch(answer -> answer.remaining() > 0 && answer.readSigned() == hash())) {
            return null;
        }
        return optimiser.hoist(
                new Splitter(optimiser, fragment -> merge(fragment, shards, configuration)).split(plan, wanted), false);
    }

    private @Nullable Plan merge(PlanFragment fragment, List<ByteReader> shards, Configuration configuration) {
        List<ShardRow> rows = new ArrayList<>();
        boolean declined = false;
        for (ByteReader answer : shards) {
            int count = answer.readInt() - 1;
            declined |= count < 0;
            for (int row = 0; row < count; row++) {
                rows.add(ShardRow.decode(answer, configuration));
            }
        }
        if (declined) {
            return null;
        }
        rows.sort(Comparator.comparing(ShardRow::document, DocumentEntry.NAME_ORDER));
        return fragment instanceof PlanFragment.Nodes nodes
                ? nodes.merge()
                        .apply(Splitter.constant(
                                NodeRows.nodes(rows, forest, nodes.isOrdered() ? nodes.wanted() : Splitter.ALL)))
                : ((PlanFragment.Table) fragment).merge().apply(rows);
    }

    private static List<ShardRow> rows(PlanFragment.Table table, SequenceIterator items) {
        List<ShardRow> rows = new ArrayList<>();
        long values = 0;
        for (Item item = items.next(); item != null; ) {
            String document =
                    table.isPlaced() ? NodeRows.stored(item).tree().document().name() : "";
            item = table.isPlaced() ? items.next() : item;
            List<List<AtomicValue>> cells = new ArrayList<>();
            for (; cells.size() < table.columns(); item = items.next()) {
                long length = ((Int64Value) item).longValue();
                values = Declined.unlessWithin(values + length, MAX_VALUES);
                cells.add(Stream.generate(items::next)
                        .limit(length)
                        .map(AtomicValue.class::cast)
                        .toList());
            }
            rows.add(new ShardRow(document, cells));
        }
        return rows;
    }

    private Plan withoutMissing(Plan part) {
        return isMissing(part) ? Plan.EMPTY : Plans.map(part, this::withoutMissing);
    }

    private boolean isMissing(Plan part) {
        return part instanceof Documents documents
                && !documents.all()
                && (documents.name() == null ? forest.context() : forest.find(documents.name())) == null;
    }

    private int hash() {
        return fragments.stream()
                .map(fragment -> PlanText.of(fragment.plan()))
                .toList()
                .hashCode();
    }
}
