package io.sapwood.cli.terminal;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Rows printed in columns. A column that has a number is flush right. */
public final class TextTable {
    private final List<List<String>> rows = new ArrayList<>();
    private final BitSet numeric = new BitSet();

    public TextTable(String... headings) {
        rows.add(Stream.of(headings).map(Text::line).toList());
    }

    public void add(String name, long... numbers) {
        List<String> row = new ArrayList<>(List.of(Text.line(name)));
        for (long number : numbers) {
            row.add(Text.number(number));
        }
        numeric.set(1, row.size());
        rows.add(row);
    }

    /** Null is left blank. */
    public void addValues(List<?> values) {
        List<String> row = new ArrayList<>();
        for (Object value : values) {
            if (value instanceof Number) {
                numeric.set(row.size());
            }
            row.add(
                    value instanceof Double number
                            ? BigDecimal.valueOf(number).toString()
                            : Text.line(Objects.toString(value, "")));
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
            StringJoiner line = new StringJoiner("  ");
            for (int i = 0; i < widths.length; i++) {
                String padding = " ".repeat(widths[i] - Text.width(row.get(i)));
                line.add(numeric.get(i) ? padding + row.get(i) : row.get(i) + padding);
            }
            terminal.println(line.toString().stripTrailing());
        }
    }
}
