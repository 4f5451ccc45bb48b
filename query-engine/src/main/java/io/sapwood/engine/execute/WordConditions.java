package io.sapwood.engine.execute;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Booleans;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.engine.words.NodeSearch;
import io.sapwood.engine.words.WordHolders;
import io.sapwood.model.error.SapwoodException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Answers {@code sapwood:contains} from the word index, for nodes of the columns. */
final class WordConditions {
    private WordConditions() {}

    /** Whether the plan is a call that the index can answer in this execution. */
    static boolean isIndexed(Plan plan, Execution execution) {
        return plan instanceof Call call
                && call.builtin() == Builtin.HOLDS_WORDS
                && execution.trees != null
                && execution.forest.hasWordIndex();
    }

    /** What the call tests, without Saxon's check that those are nodes. */
    static Plan subject(Call call) {
        Plan nodes = call.arguments().get(0);
        return nodes instanceof Call check && check.builtin() == Builtin.ALL_NODES
                ? check.arguments().get(0)
                : nodes;
    }

    /** The search of a scope with one iteration, given the arguments after the first. */
    static WordHolders holders(Execution execution, List<Batch> search) {
        return holders(execution, key(search, 0));
    }

    /** For all iterations at once, which mostly share one search. The first argument is stored nodes. */
    static Batch test(Execution execution, Call call, List<Batch> arguments, int size) {
        List<Batch> search = arguments.subList(1, arguments.size());
        boolean shared = search.stream().allMatch(Batch::isConstant);
        Map<NodeSearch.Key, IntArrayList> groups = new LinkedHashMap<>();
        IntArrayList group = new IntArrayList();
        for (int i = 0; i < size; i++) {
            if (i == 0 || !shared) {
                group = groups.computeIfAbsent(key(search, i), unused -> new IntArrayList());
            }
            group.add(i);
        }
        boolean[] holds = new boolean[size];
        groups.forEach(
                (key, iterations) -> test(holders(execution, key), arguments.get(0), iterations.toArray(), holds));
        execution.profile.ran(call, Profile.WORD_INDEX, Indexes.where(holds, true).length);
        return Batch.singles(new Booleans(holds));
    }

    private static NodeSearch.Key key(List<Batch> search, int iteration) {
        try {
            return NodeSearch.Key.of(
                    search.get(0).value(iteration).head(),
                    search.size() > 1 ? search.get(1).value(iteration).head() : null);
        } catch (SapwoodException e) {
            throw new Declined("a search has a bad option");
        }
    }

    private static WordHolders holders(Execution execution, NodeSearch.Key key) {
        try {
            return NodeSearch.of(execution.forest, key).holders();
        } catch (SapwoodException e) {
            throw new Declined("a search is malformed");
        }
    }

    private static void test(WordHolders holders, Batch all, int[] iterations, boolean[] holds) {
        if (all.isConstant()) {
            boolean any = holders.among(all.items() instanceof NodeSet set ? set : ((Nodes) all.items()).toSet())
                            .size()
                    > 0;
            Arrays.stream(iterations).forEach(iteration -> holds[iteration] = any);
            return;
        }
        Batch own = all.pick(iterations).dense();
        if (own.items().plain() instanceof Nodes nodes) {
            NodeSet held = holders.among(nodes.toSet());
            int[] owners = own.owners();
            for (int at = 0; at < owners.length; at++) {
                holds[iterations[owners[at]]] |= held.on(nodes.path(at)).contains(nodes.index(at));
            }
        }
    }
}
