package io.sapwood.engine.validate;

/**
 * One way in which a document is not valid.
 *
 * @param path of the node, or empty if that is not known
 * @param line from 1, or 0 if the document was not being parsed
 */
public record Fault(String message, String path, int line, int column) {}
