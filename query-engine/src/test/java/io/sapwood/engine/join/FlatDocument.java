package io.sapwood.engine.join;

import io.sapwood.model.catalog.Settings;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The naive model of a document: its nodes numbered in order from the document node, related by their depths alone. */
final class FlatDocument {
    private record Node(long position, int parent, int depth, int path) {}

    private final StoredDocument document;
    private final List<Node> nodes = new ArrayList<>(List.of(new Node(Position.ROOT, -1, -1, PathDictionary.ROOT)));

    FlatDocument(StoredDocument document) {
        this.document = document;
        for (int ordinal = 0; ordinal < document.blockCount(); ordinal++) {
            StoredBlock block = document.block(ordinal);
            for (int row = 0; row < block.size(); row++) {
                int depth = block.block().depth(row);
                int parent = nodes.size() - 1;
                while (depth(parent) >= depth) {
                    parent = parent(parent);
                }
                nodes.add(new Node(Position.of(ordinal, row), parent, depth, block.path(row)));
            }
        }
    }

    static Settings settings(int blockSize, boolean packSiblings) {
        return Settings.parse("{\"blockSize\":%d,\"packSiblings\":%b}".formatted(blockSize, packSiblings));
    }

    StoredDocument document() {
        return document;
    }

    int size() {
        return nodes.size();
    }

    long position(int node) {
        return nodes.get(node).position();
    }

    int parent(int node) {
        return nodes.get(node).parent();
    }

    int depth(int node) {
        return nodes.get(node).depth();
    }

    boolean isAncestor(int upper, int lower) {
        int node = parent(lower);
        while (node > upper) {
            node = parent(node);
        }
        return node == upper;
    }

    int[] on(PathSet paths) {
        return IntStream.range(0, size())
                .filter(node -> paths.contains(nodes.get(node).path()))
                .toArray();
    }
}
