package io.sapwood.benchmarks.joins;

/** Joins of two lists of regions within one document. */
enum Baseline {
    /** A relational merge join can merge only on the document, and tests every pair of nodes within it. */
    STANDARD_MERGE {
        @Override
        void join(Regions upper, Regions lower, int distance, Tally tally) {
            for (int above = 0; above < upper.size(); above++) {
                long begin = upper.begins[above];
                long end = upper.ends[above];
                for (int below = 0; below < lower.size(); below++) {
                    if (lower.begins[below] > begin
                            && lower.begins[below] < end
                            && lower.levels[below] - upper.levels[above] <= distance) {
                        tally.add(begin, lower.begins[below]);
                    }
                }
            }
        }
    },

    /** The multi-predicate merge join also merges on begin, but reads a region again for each ancestor around it. */
    MPMGJN {
        @Override
        void join(Regions upper, Regions lower, int distance, Tally tally) {
            int mark = 0;
            for (int above = 0; above < upper.size(); above++) {
                long begin = upper.begins[above];
                long end = upper.ends[above];
                while (mark < lower.size() && lower.begins[mark] <= begin) {
                    mark++;
                }
                for (int below = mark; below < lower.size() && lower.begins[below] < end; below++) {
                    if (lower.levels[below] - upper.levels[above] <= distance) {
                        tally.add(begin, lower.begins[below]);
                    }
                }
            }
        }
    },

    /** Stack-Tree reads each list once. */
    STACK_TREE {
        @Override
        void join(Regions upper, Regions lower, int distance, Tally tally) {
            int[] stack = new int[upper.size()];
            int height = 0;
            int above = 0;
            int below = 0;
            while (below < lower.size()) {
                boolean opens = above < upper.size() && upper.begins[above] < lower.begins[below];
                long begin = opens ? upper.begins[above] : lower.begins[below];
                while (height > 0 && upper.ends[stack[height - 1]] <= begin) {
                    height--;
                }
                if (opens) {
                    stack[height++] = above++;
                } else {
                    for (int i = height - 1; i >= 0 && lower.levels[below] - upper.levels[stack[i]] <= distance; i--) {
                        tally.add(upper.begins[stack[i]], begin);
                    }
                    below++;
                }
            }
        }
    };

    /** Adds the pairs that are at most {@code distance} levels apart. */
    abstract void join(Regions upper, Regions lower, int distance, Tally tally);
}
