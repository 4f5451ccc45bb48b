package io.sapwood.benchmarks;

import java.io.PrintStream;
import java.util.Locale;

/** A Markdown table that prints each row as soon as it is measured. */
public final class ResultTable {
    private static final int FIRST_WIDTH = 52;
    private static final int WIDTH = 14;

    private final PrintStream out;

    /** Prints the headings. */
    public ResultTable(PrintStream out, String... headings) {
        this.out = out;
        out.println();
        row(headings);
        out.println(
                "|" + "-".repeat(FIRST_WIDTH + 2) + "|" + ("-".repeat(WIDTH + 1) + ":|").repeat(headings.length - 1));
    }

    public void row(String... cells) {
        StringBuilder line = new StringBuilder("|");
        for (int i = 0; i < cells.length; i++) {
            String padding = " ".repeat(Math.max(0, (i == 0 ? FIRST_WIDTH : WIDTH) - cells[i].length()));
            line.append(' ')
                    .append(i == 0 ? cells[i] + padding : padding + cells[i])
                    .append(" |");
        }
        out.println(line);
    }

    /** Three significant digits, or all of a larger number; a dash for NaN, which stands for "not measured". */
    public static String figure(double value, String unit) {
        if (Double.isNaN(value)) {
            return "-";
        }
        return String.format(Locale.ROOT, value >= 100 ? "%,.0f" : value >= 10 ? "%.1f" : "%.2f", value) + unit;
    }

    public static String time(double millis) {
        return millis >= 1_000 ? figure(millis / 1_000, " s") : figure(millis, " ms");
    }
}
