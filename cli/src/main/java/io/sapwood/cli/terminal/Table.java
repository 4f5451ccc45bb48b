package io.sapwood.cli.terminal;

import java.util.ArrayList;
import java.util.List;

/** Rows of a name and numbers, printed in columns. */
public final class Table {
    private final List<List<String>> rows = new ArrayList<>();

    public Table(String... headings) {
        rows.add(List.of(headings));
    }

    public void add(String name, long... numbers) {
        List<String> row = new ArrayList<>(List.of(Text.line(name)));
        for (long number : numbers) {
            row.add(Text.number(number));
        }
        rows.add(row);
    }

    public void print(Terminal terminal) {
        int[] widths = new int[rows.get(0).size()];
        for (List<String> row : rows) {
            for (int i = 0; i < widths.length; i++) {
                widths[i] = Math.max(widths[i], Text.width(row.get(i)));
            }
        }
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder(row.get(0)).append(" ".repeat(widths[0] - Text.width(row.get(0))));
            for (int i = 1; i < widths.length; i++) {
                line.append(" ".repeat(2 + widths[i] - row.get(i).length())).append(row.get(i));
            }
            terminal.println(line.toString());
        }
    }
}
