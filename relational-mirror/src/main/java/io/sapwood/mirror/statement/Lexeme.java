package io.sapwood.mirror.statement;

import io.sapwood.engine.guard.Guard;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A token of a caller's statement. Only forms that both databases read alike are taken. The statement is sent as its
 * tokens with spaces between, and so the database sees no other tokens than these.
 *
 * @param text as it is sent
 */
record Lexeme(Kind kind, String text, int line, int column) {
    private static final Pattern FORMS =
            Pattern.compile("(?<blank>[\\s\\uFEFF\\u00A0]++|--[^\\n\\r]*+|/\\*(?s:.*?)\\*/)"
                    + "|(?<word>[\\p{L}_][\\p{L}\\p{M}\\p{N}_]*+)"
                    + "|(?<name>\"(?:[^\"\\x00]++|\"\")++\")"
                    + "|(?<value>'(?:[^'\\x00]++|'')*+'|(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?)"
                    + "|::|<>|!=|<=|>=|\\|\\||!?~\\*?|[-+*/%^=<>()\\[\\],.;?]");

    enum Kind {
        /** A keyword, or a name without quotes. */
        WORD,
        /** A name in quotes. */
        NAME,
        VALUE,
        SYMBOL
    }

    /** Without comments, and without a semicolon at the end. */
    static List<Lexeme> split(String sql) {
        List<Lexeme> tokens = new ArrayList<>();
        Matcher form = FORMS.matcher(sql);
        int line = 1;
        int lineStart = 0;
        for (int at = 0; at < sql.length(); at = form.end()) {
            Guard.check();
            if (!form.region(at, sql.length()).lookingAt() || (sql.startsWith("/*", at) && form.start("blank") < 0)) {
                throw ErrorCode.BAD_SQL.error(unreadable(sql.codePointAt(at)), line, at - lineStart + 1);
            }
            if (form.start("blank") < 0) {
                Kind kind = form.start("word") >= 0
                        ? Kind.WORD
                        : form.start("name") >= 0 ? Kind.NAME : form.start("value") >= 0 ? Kind.VALUE : Kind.SYMBOL;
                tokens.add(new Lexeme(kind, form.group(), line, at - lineStart + 1));
            }
            for (int inside = at; inside < form.end(); inside++) {
                if (sql.charAt(inside) == '\n') {
                    line++;
                    lineStart = inside + 1;
                }
            }
        }
        return !tokens.isEmpty() && tokens.get(tokens.size() - 1).is(";")
                ? tokens.subList(0, tokens.size() - 1)
                : tokens;
    }

    /** Whether it is this symbol, or this keyword in any case. */
    boolean is(String spelling) {
        return keyword().equals(spelling);
    }

    /** A word in lower case, or a symbol. For any other token it is empty. */
    String keyword() {
        return kind == Kind.WORD || kind == Kind.SYMBOL ? name() : "";
    }

    boolean isName() {
        return kind == Kind.WORD || kind == Kind.NAME;
    }

    /** Without quotes, and with its ASCII letters in lower case. The databases fold no others. */
    String name() {
        char[] name = (kind == Kind.NAME ? text.substring(1, text.length() - 1) : text).toCharArray();
        for (int at = 0; at < name.length; at++) {
            name[at] = name[at] < 128 ? Character.toLowerCase(name[at]) : name[at];
        }
        return new String(name);
    }

    /** A name in a form that cannot be taken for a keyword. */
    Lexeme quoted() {
        return kind == Kind.WORD ? new Lexeme(Kind.NAME, '"' + name() + '"', line, column) : this;
    }

    SapwoodException refusal(String detail) {
        return ErrorCode.BAD_SQL.error(detail, line, column);
    }

    private static String unreadable(int character) {
        return switch (character) {
            case '\'', '"' -> "This quote is not closed, or holds U+0000, or is an empty name.";
            case '/' -> "This comment is not closed.";
            case '$', ':' -> "Write a parameter as ?, and a string in single quotes.";
            default ->
                String.format(
                        Locale.ROOT, "The character U+%04X may stand only in a string or a quoted name.", character);
        };
    }
}
