package io.sapwood.model.block;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import java.util.Arrays;
import java.util.List;

/** The node ids of a block's rows, as runs of consecutive ids. A loaded block has one run. Immutable. */
public final class IdRuns {
    private final long[] firsts;

    /** The row after each run. */
    private final int[] ends;

    private IdRuns(long[] firsts, int[] ends) {
        this.firsts = firsts;
        this.ends = ends;
    }

    static IdRuns of(List<Row> rows) {
        long[] firsts = new long[rows.size()];
        int[] ends = new int[rows.size()];
        int runs = 0;
        for (int row = 0; row < rows.size(); row++) {
            if (row == 0 || rows.get(row).id() != rows.get(row - 1).id() + 1) {
                firsts[runs++] = rows.get(row).id();
            }
            ends[runs - 1] = row + 1;
        }
        return new IdRuns(Arrays.copyOf(firsts, runs), Arrays.copyOf(ends, runs));
    }

    /** The count of runs; then for each its first id, as a difference from the one before, and its length. */
    public void encode(ByteWriter out) {
        out.writeVarint(count());
        for (int run = 0; run < count(); run++) {
            out.writeSigned(firsts[run] - (run == 0 ? 0 : firsts[run - 1])).writeVarint(length(run));
        }
    }

    public static IdRuns decode(ByteReader in) {
        long[] firsts = new long[in.readCount()];
        int[] ends = new int[firsts.length];
        long first = 0;
        int end = 0;
        for (int run = 0; run < firsts.length; run++) {
            first += in.readSigned();
            int length = in.readInt(Integer.MAX_VALUE - end);
            if (first <= 0 || length == 0 || first + length < 0) {
                throw new FormatException.Corrupt("A block has a run of " + length + " ids from " + first);
            }
            end += length;
            firsts[run] = first;
            ends[run] = end;
        }
        return new IdRuns(firsts, ends);
    }

    public int count() {
        return firsts.length;
    }

    public long first(int run) {
        return firsts[run];
    }

    public int length(int run) {
        return ends[run] - start(run);
    }

    /** How many rows all runs cover. */
    public int rows() {
        return start(count());
    }

    /** The id of each row. */
    public long[] toArray() {
        long[] ids = new long[rows()];
        for (int run = 0, row = 0; run < firsts.length; run++) {
            for (long id = firsts[run]; row < ends[run]; row++) {
                ids[row] = id++;
            }
        }
        return ids;
    }

    public long id(int row) {
        int found = Arrays.binarySearch(ends, row);
        int run = found >= 0 ? found + 1 : -found - 1;
        return firsts[run] + row - start(run);
    }

    /** The row with this id, or {@link Block#NONE}. */
    public int rowOf(long id) {
        for (int run = 0; run < firsts.length; run++) {
            if (id >= firsts[run] && id - firsts[run] < length(run)) {
                return start(run) + (int) (id - firsts[run]);
            }
        }
        return Block.NONE;
    }

    private int start(int run) {
        return run == 0 ? 0 : ends[run - 1];
    }
}
