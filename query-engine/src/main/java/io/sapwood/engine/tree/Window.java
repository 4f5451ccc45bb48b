package io.sapwood.engine.tree;

/** The subtree of a node in one document, to which the start of a query is confined. */
public record Window(String document, long position) {}
