package io.sapwood.engine.execute;

import com.carrotsearch.hppc.IntIntHashMap;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.navigate.SetSteps;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.And;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Not;
import io.sapwood.engine.plan.Plan.Once;
import io.sapwood.engine.plan.Plan.Or;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Items;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.engine.vector.Selection;
import io.sapwood.engine.vector.Vector;
import io.sapwood.engine.words.WordHolders;
import io.sapwood.store.column.Columns;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies a condition to a whole set of nodes, in one iteration. {@code and}, {@code or} and {@code not} combine sets. A path
 * in the condition is followed from all nodes at once, and joined back to them. A comparison with a fixed value is decided
 * in the dictionaries, and a search in the word index. Only the rest is tested node by node.
 */
final class SetFilter {

    private final Execution execution;
    private final Scope scope;

    /** The scope has one iteration. */
    SetFilter(Execution execution, Scope scope) {
        this.execution = execution;
        this.scope = scope;
    }

    NodeSet select(NodeSet nodes, Variable item, Plan condition) {
        Guard.check();
        if (nodes.size() == 0) {
            return nodes;
        } else if (condition instanceof Or or) {
            NodeSet found = select(nodes, item, or.conditions().get(0));
            for (Plan other : or.conditions().subList(1, or.conditions().size())) {
                // What cannot fail is as cheaply tried on all nodes, and then leaves their ranges whole.
                boolean safe = ValueCondition.cannotFail(other, item);
                found = found.union(select(safe ? nodes : nodes.except(found), item, other));
            }
            return found;
        } else if (condition instanceof Not not) {
            return nodes.except(select(nodes, item, not.condition()));
        } else if (condition instanceof Exists exists && isPath(exists.input(), item)) {
            return execution.profile.ran(
                    condition, Profile.BRANCH_JOIN, having(nodes, exists.input(), UnaryOperator.identity()));
        }
        if (condition instanceof Exists exists && exists.input() instanceof Filter filter) {
            return test(withBranches(nodes, item, filter, List.of(item)), item, condition);
        }
        List<Plan> rest = new ArrayList<>(Plans.conjuncts(condition));
        NodeSet kept = search(lookUp(nodes, item, rest), item, rest);
        for (Plan part : rest) {
            kept = condition instanceof And ? select(kept, item, part) : test(kept, item, part);
        }
        return kept;
    }

    /**
     * For nested quantifiers that relate their variables: the nodes that have each branch, as far as that is a path with
     * conditions of its own.
     *
     * @param varying the item, and the variables of the quantifiers around this one
     */
    private NodeSet withBranches(NodeSet nodes, Variable item, Filter quantifier, List<Variable> varying) {
        List<Plan> conditions = Plans.conjuncts(quantifier.condition());
        List<Plan> own = conditions.stream()
                .takeWhile(part -> Collections.disjoint(Plans.variables(part), varying))
                .toList();
        Plan input = quantifier.input() instanceof Once once ? once.input() : quantifier.input();
        Plan branch = own.isEmpty() ? input : new Filter(input, quantifier.item(), Plans.allOf(own));
        boolean usable = isPath(branch, item)
                && Collections.disjoint(Plans.variables(branch), varying.subList(1, varying.size()));
        NodeSet kept = usable ? having(nodes, branch, UnaryOperator.identity()) : nodes;
        Plan next = own.size() < conditions.size() ? conditions.get(own.size()) : null;
        next = next instanceof Once once ? once.input() : next;
        return next instanceof Exists exists && exists.input() instanceof Filter inner
                ? withBranches(
                        kept,
                        item,
                        inner,
                        Stream.concat(varying.stream(), Stream.of(quantifier.item()))
                                .toList())
                : kept;
    }

    /** Applies, and takes out of the list, the conditions that dictionaries decide: the one with fewest matches first. */
    private NodeSet lookUp(NodeSet nodes, Variable item, List<Plan> conditions) {
        List<ValueCondition> lookups = new ArrayList<>();
        boolean alone = conditions.size() == 1;
        for (Iterator<Plan> each = conditions.iterator(); each.hasNext(); ) {
            ValueCondition lookup = ValueCondition.of(each.next(), item, nodes, this::fixedValue);
            // One that may fail has to wait for those before it, which may be its guards.
            if (lookup != null && (alone || lookup.cannotFail())) {
                each.remove();
                if (lookups.stream().noneMatch(earlier -> earlier.absorb(lookup))) {
                    lookups.add(lookup);
                }
            }
        }
        if (lookups.size() > 1) {
            lookups.sort(Comparator.comparingLong(ValueCondition::estimate));
        }
        NodeSet kept = nodes;
        for (ValueCondition lookup : lookups) {
            kept = having(
                    kept,
                    lookup.path(),
                    compared -> execution.profile.ran(
                            lookup.source(), Profile.VALUE_INDEX, lookup.select(compared, execution.comparisons)));
        }
        return kept;
    }

    /** Applies, and takes out of the list, the searches for fixed words. */
    private NodeSet search(NodeSet nodes, Variable item, List<Plan> conditions) {
        NodeSet kept = nodes;
        for (Iterator<Plan> each = conditions.iterator(); each.hasNext() && kept.size() > 0; ) {
            if (each.next() instanceof Call call
                    && WordConditions.isIndexed(call, execution)
                    && isPath(WordConditions.subject(call), item)) {
                WordHolders holders =
                        fixedSearch(call.arguments().subList(1, call.arguments().size()), item);
                if (holders != null) {
                    each.remove();
                    kept = having(
                            kept,
                            WordConditions.subject(call),
                            tested -> execution.profile.ran(call, Profile.WORD_INDEX, holders.among(tested)));
                }
            }
        }
        return kept;
    }

    /** Null if it varies, or fails. It then waits for the conditions before it, which may be its guards. */
    private @Nullable WordHolders fixedSearch(List<Plan> arguments, Variable item) {
        try {
            return arguments.stream().anyMatch(argument -> Plans.uses(argument, item))
                    ? null
                    : WordConditions.holders(execution, execution.executor.evaluate(arguments, scope));
        } catch (Declined e) {
            return null;
        }
    }

    /** Nothing if that fails, as the conditions before it may leave no node that needs it. */
    private Vector fixedValue(Plan plan) {
        try {
            return execution.executor.evaluate(plan, scope).dense().items();
        } catch (Declined e) {
            return Items.NONE;
        }
    }

    /** Whether the plan is steps up and down from the item, and filters that do not look back at it. */
    static boolean isPath(Plan plan, Variable item) {
        if (plan instanceof Step step) {
            return !step.axis().isSideways() && isPath(step.input(), item);
        }
        return plan instanceof Filter filter
                ? isPath(filter.input(), item) && !Plans.uses(filter.condition(), item)
                : plan.equals(item);
    }

    /** The nodes from which a path reaches one that the sieve keeps. */
    private NodeSet having(NodeSet nodes, Plan path, UnaryOperator<NodeSet> sieve) {
        if (path instanceof Step step) {
            return having(
                    nodes,
                    step.input(),
                    from -> SetSteps.reaching(
                            from, step.axis(), sieve.apply(SetSteps.take(from, step.axis(), step.test()))));
        } else if (path instanceof Filter filter) {
            return having(nodes, filter.input(), from -> sieve.apply(select(from, filter.item(), filter.condition())));
        }
        return sieve.apply(nodes);
    }

    /** What depends on a node's name alone is tested on one node of each name, or with its prefix on one of each path. */
    private NodeSet test(NodeSet nodes, Variable item, Plan condition) {
        Columns columns = nodes.trees().columns();
        if (!isOfName(condition, item)) {
            return eachNode(nodes, item, condition);
        }
        boolean prefixed = Plans.any(condition, part -> part instanceof Call call && call.builtin() == Builtin.NAME);
        NodeSet alike = nodes.keep(
                (path, selection) -> !prefixed || columns.column(path).hasOnePrefix() ? selection : Selection.NONE);
        IntIntHashMap sampleOfName = new IntIntHashMap();
        NodeSet samples = eachNode(
                alike.keep((path, selection) -> sampleOfName.putIfAbsent(
                                prefixed ? path : columns.paths().nameId(path), path)
                        ? selection.slice(0, 1)
                        : Selection.NONE),
                item,
                condition);
        NodeSet found = alike.keep((path, selection) ->
                samples.on(sampleOfName.get(prefixed ? path : columns.paths().nameId(path)))
                                .isEmpty()
                        ? Selection.NONE
                        : selection);
        return execution.profile.ran(
                condition,
                Profile.NAME_TEST,
                prefixed ? found.union(eachNode(nodes.except(alike), item, condition)) : found);
    }

    private static boolean isOfName(Plan plan, Variable item) {
        if (plan instanceof Call call
                && call.builtin().isOfName()
                && call.arguments().get(0).equals(item)) {
            return true;
        }
        return !plan.equals(item) && Plans.children(plan).stream().allMatch(child -> isOfName(child, item));
    }

    /** A large path is a loop of its own. The small ones are one loop together, as their order does not matter. */
    private NodeSet eachNode(NodeSet nodes, Variable item, Plan condition) {
        NodeSet.Builder kept = new NodeSet.Builder(nodes.trees());
        for (Vector part : nodes.parts(Chunks::isOne)) {
            Vector passed = execution
                    .executor
                    .filters
                    .eachItem(Batch.constant(1, part), item, condition, scope)
                    .items();
            ((Nodes) passed).byPath().forEach(group -> kept.add(group.path(), Selection.of(group.indexes())));
        }
        return kept.build();
    }
}
