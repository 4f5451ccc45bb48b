package io.sapwood.engine.xml;

import io.sapwood.model.block.Block;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.LinkedHashMap;
import java.util.Map;

/** The namespace bindings of stored elements. */
public final class Namespaces {
    private Namespaces() {}

    /** The URI of each prefix in scope at an element, innermost first. The default namespace has the empty prefix. */
    public static Map<String, String> inScope(StoredDocument document, long element) {
        Map<String, String> bindings = new LinkedHashMap<>();
        for (long at = element; at != Position.ROOT; at = document.parent(at)) {
            Block block = document.blockAt(at);
            for (int row = Position.row(at) + 1;
                    row < block.size() && block.kind(row).inStartTag();
                    row++) {
                if (block.is(row, NodeKind.NAMESPACE)) {
                    bindings.putIfAbsent(block.name(row).local(), block.value(row));
                }
            }
        }
        bindings.values().removeIf(String::isEmpty);
        return bindings;
    }
}
