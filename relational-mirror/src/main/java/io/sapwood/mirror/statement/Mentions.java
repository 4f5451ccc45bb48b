package io.sapwood.mirror.statement;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;

/** Tells which columns a statement may read. DuckDB would compute all those of a view, whether they are read or not. */
final class Mentions {
    private Mentions() {}

    /** Passes every name unless the statement is seen to take columns only by their names. */
    static Predicate<String> in(Screen.Passed statement) {
        List<Lexeme> tokens = statement.tokens();
        IntFunction<String> word =
                at -> at >= 0 && at < tokens.size() ? tokens.get(at).keyword() : "";
        Set<String> rowNames = new HashSet<>();
        Set<Integer> declarations = new HashSet<>(statement.places());
        for (int place : statement.places()) {
            int alias = place + (word.apply(place + 1).equals("as") ? 2 : 1);
            rowNames.add(tokens.get(place).name());
            if (alias < tokens.size()
                    && tokens.get(alias).isName()
                    && !Screen.ENDS_OF_FROM.contains(word.apply(alias))) {
                rowNames.add(tokens.get(alias).name());
                declarations.add(alias);
            }
        }
        Set<String> names = new HashSet<>();
        for (int at = 0; at < tokens.size(); at++) {
            Lexeme token = tokens.get(at);
            String before = word.apply(at - 1);
            String after = word.apply(at + 1);
            boolean all = (token.is("*") && !(before.equals("(") && after.equals(")")))
                    || token.is("natural")
                    || (token.is("from") && !selects(tokens, at));
            boolean wholeRow = declarations.contains(at)
                    ? after.equals("(")
                    : rowNames.contains(token.name()) && !after.equals(".");
            if (all || (token.isName() && wholeRow)) {
                return name -> true;
            }
            names.add(token.name());
        }
        return names::contains;
    }

    /** Whether a {@code from} has its {@code select}. In DuckDB one without stands for all columns. */
    private static boolean selects(List<Lexeme> tokens, int from) {
        int depth = 0;
        for (int at = from - 1; at >= 0 && depth >= 0; at--) {
            Lexeme token = tokens.get(at);
            depth += token.is(")") ? 1 : token.is("(") ? -1 : 0;
            if (depth == 0 && Screen.ENDS_OF_FROM.contains(token.keyword())) {
                return token.is("select");
            }
        }
        return false;
    }
}
