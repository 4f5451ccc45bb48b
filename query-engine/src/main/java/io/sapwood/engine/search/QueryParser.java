package io.sapwood.engine.search;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.store.word.WordSplitter;
import io.sapwood.store.word.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Parses the search syntax. A term that has several words, such as {@code e-mail}, is a phrase, and one that is only
 * punctuation is passed over.
 *
 * <pre>
 * search  (clause | "-" term)+
 * clause  term ("OR" term)*
 * term    text "*"? | '"' text "*"? '"'
 * </pre>
 */
final class QueryParser {
    private static final int MAX_CHARS = 1_000;
    private static final int MAX_TERMS = 64;
    private static final int MAX_FUZZY_WORDS = 16;
    private static final int NO_OPERATOR = -1;

    private final String text;
    private final Tolerance tolerance;
    private final WordSplitter splitter;
    private final List<List<Phrase>> clauses = new ArrayList<>();
    private final List<Phrase> excluded = new ArrayList<>();
    private int at;
    private int terms;
    private int fuzzyWords;

    /** Where the OR stands that still lacks its right side. */
    private int openOr = NO_OPERATOR;

    private boolean afterClause;

    private QueryParser(String text, Tolerance tolerance, WordSplitter splitter) {
        this.tolerance = tolerance;
        this.text = text;
        this.splitter = splitter;
    }

    static Query parse(String text, Tolerance tolerance, WordSplitter splitter) {
        if (text.length() > MAX_CHARS) {
            throw ErrorCode.BAD_SEARCH.error(
                    "The search has " + text.length() + " characters. Shorten it to " + MAX_CHARS + ".");
        }
        return new QueryParser(text, tolerance, splitter).search();
    }

    private Query search() {
        while (at < text.length()) {
            if (isSpace(text.charAt(at))) {
                at++;
            } else {
                item();
            }
        }
        if (openOr != NO_OPERATOR) {
            throw misplacedOr(openOr);
        }
        if (clauses.isEmpty()) {
            throw ErrorCode.BAD_SEARCH.error(
                    !excluded.isEmpty()
                            ? "The search only excludes words. Add a word to look for."
                            : text.isBlank()
                                    ? "The search is empty. Give at least one word."
                                    : "The search has no word in it; punctuation is not indexed. Give at least one word.");
        }
        return new Query(
                clauses.stream()
                        .map(clause -> clause.stream().distinct().toList())
                        .distinct()
                        .toList(),
                excluded,
                tolerance.near());
    }

    private void item() {
        int start = at;
        boolean excludes = text.charAt(at) == '-' && at + 1 < text.length() && !isSpace(text.charAt(at + 1));
        at += excludes ? 1 : 0;
        boolean quoted = text.charAt(at) == '"';
        int from = quoted ? at + 1 : at;
        String body = quoted ? readQuoted() : readBare();
        if (body.equals("OR") && !quoted && !excludes) {
            if (!afterClause) {
                throw misplacedOr(start);
            }
            openOr = start;
            afterClause = false;
            return;
        }
        Optional<Phrase> phrase = phrase(body, from, excludes ? 0 : tolerance.fuzzy());
        if (phrase.isPresent()) {
            add(phrase.get(), excludes, start);
        } else if (quoted) {
            throw error("The phrase has no word in it. Put words between the quotes, or remove them.", from - 1);
        }
    }

    private void add(Phrase phrase, boolean excludes, int start) {
        if (++terms > MAX_TERMS) {
            throw error("The search has more than " + MAX_TERMS + " terms. Leave some out.", start);
        }
        if (excludes && openOr != NO_OPERATOR) {
            throw misplacedOr(openOr);
        }
        if (!excludes && openOr == NO_OPERATOR) {
            clauses.add(new ArrayList<>());
        }
        (excludes ? excluded : clauses.get(clauses.size() - 1)).add(phrase);
        openOr = NO_OPERATOR;
        afterClause = !excludes;
    }

    private String readQuoted() {
        int close = text.indexOf('"', at + 1);
        if (close < 0) {
            throw error("The phrase has no closing quote. Add one, or remove this one.", at);
        }
        String body = text.substring(at + 1, close);
        at = close + 1;
        return body;
    }

    private String readBare() {
        int from = at;
        while (at < text.length() && !isSpace(text.charAt(at)) && text.charAt(at) != '"') {
            at++;
        }
        return text.substring(from, at);
    }

    private Optional<Phrase> phrase(String body, int from, int fuzzy) {
        int star = body.indexOf('*');
        Words words = splitter.split(body);
        if (star >= 0
                && (words.size() == 0 || star != body.stripTrailing().length() - 1 || isSpace(body.charAt(star - 1)))) {
            throw error("A * can only end a word, as in data*, and in a phrase only the last word.", from + star);
        }
        List<Term> found = new ArrayList<>();
        List<Boolean> attached = new ArrayList<>();
        for (int word = 0; word < words.size(); word++) {
            Term term = star >= 0 && word == words.size() - 1 ? Term.prefix(words, word) : Term.of(words, word, fuzzy);
            if (term.isFuzzy() && ++fuzzyWords > MAX_FUZZY_WORDS) {
                throw error("A fuzzy search may have " + MAX_FUZZY_WORDS + " words. Leave some out.", from);
            }
            found.add(term);
            attached.add(word > 0 && !words.isDetached(word));
        }

        return found.isEmpty() ? Optional.empty() : Optional.of(new Phrase(found, attached));
    }

    private SapwoodException misplacedOr(int offset) {
        return error(
                "OR needs a word or phrase on each side, and neither can be excluded. To find the word itself, write or.",
                offset);
    }

    private SapwoodException error(String detail, int offset) {
        int line = 1 + (int) text.chars().limit(offset).filter(c -> c == '\n').count();
        int lineStart = text.lastIndexOf('\n', offset - 1) + 1;
        return ErrorCode.BAD_SEARCH.error(detail, line, 1 + text.codePointCount(lineStart, offset));
    }

    private static boolean isSpace(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c);
    }
}
