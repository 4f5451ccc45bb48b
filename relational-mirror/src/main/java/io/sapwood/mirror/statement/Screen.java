package io.sapwood.mirror.statement;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sapwood.model.error.ErrorCode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Lets through a statement that only reads the given tables, and calls only the functions of {@code functions.txt}. It
 * does not parse SQL. It follows just enough to know every place where a table can be named, and takes a doubtful place for
 * one. The database is a second guard: its transaction is read-only, and it finds no other tables by plain names.
 */
final class Screen {
    private static final int MAX_NESTING = 200;
    private static final String SCHEMA = "sapwood";
    private static final Set<String> CALLABLE = callable();
    private static final Set<String> QUERY_STARTS = Set.of("select", "with", "values");

    /** Both databases reserve these, so none can be the alias of a table. */
    static final Set<String> ENDS_OF_FROM = Set.of(
            "select",
            "where",
            "group",
            "having",
            "window",
            "order",
            "limit",
            "offset",
            "fetch",
            "union",
            "intersect",
            "except");

    /** In their parentheses, {@code from} stands between arguments. */
    private static final Set<String> WORDY_FUNCTIONS = Set.of("extract", "overlay", "substring", "trim");

    /** These write or lock, or name a table without {@code from}, or give a setting without being called. */
    private static final Pattern BARRED_WORDS = Pattern.compile(
            "insert|update|delete|merge|into|table|show|describe|summarize|(un)?pivot(_wider|_longer)?|user|session_user|current_(user|role|schema|catalog)");

    /** The databases' own schemas, tables, and types that look names up. */
    private static final Pattern BARRED_NAMES = Pattern.compile(
            "(?s)(pg|duckdb|sqlite|pragma)_.*|information_schema|reg(class|collation|config|dictionary|namespace|oper|operator|proc|procedure|role|type)");

    private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_]*");

    /** What is inside one pair of parentheses or brackets, or outside all. */
    private static final class Level {
        final String closer;
        final boolean isTable;
        boolean isWordy;
        boolean inFrom;

        Level(String closer, boolean isTable, boolean isWordy) {
            this.closer = closer;
            this.isTable = isTable;
            this.isWordy = isWordy;
            inFrom = isTable;
        }
    }

    /**
     * A statement that may run.
     *
     * @param tables those of the given ones that it names
     * @param places the indexes of the tokens that name them
     */
    record Passed(List<Lexeme> tokens, Set<String> tables, List<Integer> places) {}

    private final List<Lexeme> tokens;
    private final Set<String> tables;
    private final List<Lexeme> passed = new ArrayList<>();
    private final Set<String> declared = new HashSet<>();
    private final Set<String> used = new LinkedHashSet<>();
    private final Deque<Level> levels = new ArrayDeque<>(List.of(new Level("", false, false)));
    private final List<Integer> places = new ArrayList<>();
    private int at;
    private boolean expectsTable;

    /** The index of the token after the latest table, where an alias may stand. */
    private int afterTable = -1;

    private Screen(List<Lexeme> tokens, Set<String> tables) {
        this.tokens = tokens;
        this.tables = tables;
    }

    /** Throws {@code bad-sql}, with the place, for anything else. */
    static Passed check(String sql, Set<String> tables) {
        List<Lexeme> tokens = Lexeme.split(sql);
        Screen screen = new Screen(tokens, tables);
        if (tokens.stream()
                .dropWhile(token -> token.is("("))
                .findFirst()
                .filter(first -> QUERY_STARTS.contains(first.keyword()))
                .isEmpty()) {
            throw ErrorCode.BAD_SQL.error("Only a query can be run here. It starts with select, with or values.");
        }
        for (; screen.at < tokens.size(); screen.at++) {
            screen.step(tokens.get(screen.at));
        }
        if (screen.levels.size() > 1) {
            throw tokens.get(tokens.size() - 1).refusal("A parenthesis is not closed.");
        }
        return new Passed(screen.passed, screen.used, screen.places);
    }

    private void step(Lexeme token) {
        boolean atTable = expectsTable;
        expectsTable = false;
        if (token.isName() && BARRED_NAMES.matcher(token.name()).matches()) {
            throw token.refusal("The name " + token.text() + " is the database's own, and out of reach.");
        }
        if (token.is("(") || token.is("[")) {
            open(token, atTable);
        } else if (token.is(")") || token.is("]")) {
            close(token);
        } else if (was(1, "(") && QUERY_STARTS.contains(token.keyword())) {
            levels.getFirst().inFrom = false;
            levels.getFirst().isWordy = false;
            passed.add(token);
        } else if (atTable && token.is("lateral")) {
            expectsTable = true;
            passed.add(token);
        } else if (atTable) {
            table(token);
        } else if (token.isName()) {
            name(token);
        } else {
            symbol(token);
        }
    }

    private void open(Lexeme token, boolean atTable) {
        if (levels.size() > MAX_NESTING) {
            throw token.refusal("Parentheses may nest " + MAX_NESTING + " deep.");
        }
        levels.push(new Level(
                token.is("(") ? ")" : "]", atTable, WORDY_FUNCTIONS.stream().anyMatch(name -> was(1, name))));
        expectsTable = atTable;
        passed.add(token);
    }

    private void close(Lexeme token) {
        if (!token.is(levels.getFirst().closer)) {
            throw token.refusal("This " + token.text() + " closes nothing.");
        }
        afterTable = levels.pop().isTable ? at + 1 : afterTable;
        passed.add(token);
    }

    private void table(Lexeme first) {
        boolean qualified = first.name().equals(SCHEMA) && comes(1, ".") && at + 2 < tokens.size();
        at += qualified ? 2 : 0;
        Lexeme table = tokens.get(at);
        if (comes(1, "(")) {
            throw table.refusal("A function such as " + table.text() + " cannot stand for a table.");
        }
        if (!table.isName()
                || comes(1, ".")
                || !(tables.contains(table.name()) || (!qualified && declared.contains(table.name())))) {
            throw table.refusal(
                    "The collection has no table " + table.text() + ". It has " + String.join(", ", tables) + ".");
        }
        if (tables.contains(table.name())) {
            used.add(table.name());
            places.add(passed.size());
        }
        passed.add(table.quoted());
        afterTable = at + 1;
    }

    private void name(Lexeme token) {
        if (token.name().equals(SCHEMA) && comes(1, ".") && comes(3, ".")) {
            at++;
            return;
        }
        if (was(1, ".")) {
            if (comes(1, "(")) {
                throw token.refusal("Call a function by its plain name.");
            }
            passed.add(token.quoted());
            return;
        }
        if (BARRED_WORDS.matcher(token.keyword()).matches() || (token.is("desc") && was(1, "("))) {
            throw token.refusal("A statement may only read the collection's tables, and " + token.text()
                    + " does more. If it is a name, put it in double quotes.");
        }
        if (declaresTable()) {
            if (!PLAIN_NAME.matcher(token.name()).matches()) {
                throw token.refusal("Name a common table expression with letters, digits and underscores.");
            }
            declared.add(token.name());
        } else if (comes(1, "(") && at != afterTable && !was(1, "as") && !CALLABLE.contains(token.name())) {
            throw token.refusal("The function " + token.text() + " is not among those that a statement may call.");
        }
        Level level = levels.getFirst();
        boolean compares = was(1, "distinct") && (was(2, "is") || (was(2, "not") && was(3, "is")));
        expectsTable = token.is("join") || (token.is("from") && (!level.isWordy || was(1, "(")) && !compares);
        level.isWordy &= !token.is("select");
        level.inFrom = expectsTable || (level.inFrom && !ENDS_OF_FROM.contains(token.keyword()));
        passed.add(token);
    }

    private void symbol(Lexeme token) {
        if (token.is(";")) {
            throw token.refusal("Send one statement at a time.");
        }
        // After a value in parentheses, PostgreSQL would take the name for that of a function to call on it.
        if (token.is(".") && !tokens.get(at - 1).isName()) {
            throw token.refusal("A dot may follow only the name of a table.");
        }
        expectsTable = token.is(",") && levels.getFirst().inFrom;
        passed.add(token);
    }

    /** Whether {@code name [(columns)] as [[not] materialized] (} starts here. */
    private boolean declaresTable() {
        if (!was(1, "with") && !was(1, "recursive") && !was(1, ",")) {
            return false;
        }
        int ahead = 1;
        if (comes(ahead, "(")) {
            do {
                ahead += 2;
            } while (comes(ahead, ",") && tokens.get(at + ahead - 1).isName());
            if (!comes(ahead, ")") || !tokens.get(at + ahead++ - 1).isName()) {
                return false;
            }
        }
        if (!comes(ahead++, "as")) {
            return false;
        }
        ahead += comes(ahead, "not") ? 1 : 0;
        return comes(ahead + (comes(ahead, "materialized") ? 1 : 0), "(");
    }

    private boolean was(int back, String spelling) {
        return back <= passed.size() && passed.get(passed.size() - back).is(spelling);
    }

    private boolean comes(int ahead, String spelling) {
        return at + ahead < tokens.size() && tokens.get(at + ahead).is(spelling);
    }

    private static Set<String> callable() {
        try (InputStream in = requireNonNull(Screen.class.getResourceAsStream("functions.txt"))) {
            return Set.of(new String(in.readAllBytes(), UTF_8)
                    .replaceAll("#.*", "")
                    .strip()
                    .split("\\s+"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
