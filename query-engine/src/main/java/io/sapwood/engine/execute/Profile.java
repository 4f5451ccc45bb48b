package io.sapwood.engine.execute;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.NodeSet;
import java.util.Arrays;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/** How the parts of a plan ran, and how many rows they gave, if the query is being explained. Safe for any thread. */
public final class Profile {
    public static final Profile OFF = new Profile(false);

    static final String VALUE_INDEX = "value-index";
    static final String WORD_INDEX = "word-index";
    static final String BRANCH_JOIN = "branch-join";
    static final String NAME_TEST = "name-test";
    static final String HASH_JOIN = "hash-join";
    static final String RANGE_JOIN = "range-join";
    static final String INDEX_JOIN = "index-join";
    static final String NESTED_LOOP = "nested-loop";
    static final String TOP_K = "top-k";
    static final String SAXON = "saxon";

    private final boolean on;
    private final IdentityHashMap<Object, Long> rows = new IdentityHashMap<>();
    private final IdentityHashMap<Object, Long> passed = new IdentityHashMap<>();
    private final IdentityHashMap<Object, String> methods = new IdentityHashMap<>();

    public Profile(boolean on) {
        this.on = on;
    }

    /** Null if a plan or a clause did not run, or not as an operator of its own. */
    public synchronized @Nullable Long rows(Object part) {
        return passed.containsKey(part) ? passed.get(part) : rows.get(part);
    }

    /** The operator that was chosen for it as it ran, if there was a choice. */
    public synchronized @Nullable String method(Object part) {
        return methods.get(part);
    }

    void gave(Object part, long count) {
        if (on) {
            synchronized (this) {
                rows.merge(part, count, Long::sum);
            }
        }
    }

    void gave(Plan plan, Batch value) {
        if (on) {
            gave(plan, value.total());
        }
    }

    void gave(Plan plan, long[] counts) {
        if (on) {
            gave(plan, Arrays.stream(counts).sum());
        }
    }

    void ran(Object part, String method) {
        if (on) {
            synchronized (this) {
                methods.put(part, method);
            }
        }
    }

    /** For a condition, whose rows are the nodes that it lets pass. */
    void ran(Plan condition, String method, long nodes) {
        if (on) {
            synchronized (this) {
                methods.put(condition, method);
                passed.merge(condition, nodes, Long::sum);
            }
        }
    }

    NodeSet ran(Plan plan, String method, NodeSet found) {
        ran(plan, method, found.size());
        return found;
    }
}
