package io.sapwood.engine.search;

import java.util.List;

/**
 * A found element, described for a user.
 *
 * @param node its public id
 * @param path such as {@code /library[1]/book[2]}, with the prefixes that the document uses
 * @param snippet plain text from around the matches
 * @param matches the parts of the snippet that matched, in order and apart
 */
public record Hit(String document, long node, String path, int depth, float score, String snippet, List<Span> matches) {

    /** From {@code start} up to {@code end}, in UTF-16 units. */
    public record Span(int start, int end) {}
}
