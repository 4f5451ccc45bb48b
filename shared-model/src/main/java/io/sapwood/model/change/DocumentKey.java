package io.sapwood.model.change;

/** Names a document for as long as its collection lives. */
public record DocumentKey(long collection, String name) {}
