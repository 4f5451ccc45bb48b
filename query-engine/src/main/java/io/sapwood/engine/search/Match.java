package io.sapwood.engine.search;

/**
 * An occurrence of a phrase among the words of one text.
 *
 * @param phrase its index in {@link Query#phrases}
 * @param first the place of its first word
 * @param last that of its last
 */
public record Match(int phrase, int first, int last) {}
