package io.sapwood.labeling.edit;

import io.sapwood.model.block.Block;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.HashMap;
import java.util.Map;
import javax.xml.XMLConstants;

/** The prefixes in scope at some element. The empty prefix is the default namespace. */
final class PrefixScope {
    private final Map<String, String> uris = new HashMap<>();

    private PrefixScope() {
        uris.put(XMLConstants.XML_NS_PREFIX, XMLConstants.XML_NS_URI);
    }

    /** At an element, or at the document node. */
    static PrefixScope inScope(StoredDocument document, long element) {
        PrefixScope scope = new PrefixScope();
        for (long at = element; at != Position.ROOT; at = document.parent(at)) {
            Block block = document.blockAt(at);
            for (int row = Position.row(at) + 1; row < block.size() && block.is(row, NodeKind.NAMESPACE); row++) {
                scope.uris.putIfAbsent(block.name(row).local(), block.value(row));
            }
        }
        return scope;
    }

    /** Empty if the prefix is not bound. */
    String uriOf(String prefix) {
        return uris.getOrDefault(prefix, "");
    }

    /** Binds the prefix, and gives what undoes that. */
    Runnable bind(String prefix, String uri) {
        String outer = uriOf(prefix);
        uris.put(prefix, uri);
        return () -> uris.put(prefix, outer);
    }

    /** A name from a request. If the request did not bind its prefix, the binding in scope here counts. */
    Name resolve(Name name) {
        String uri = name.uri().isEmpty() ? uriOf(name.prefix()) : name.uri();
        if (uri.isEmpty() && !name.prefix().isEmpty()) {
            throw ErrorCode.ILL_FORMED_RESULT.error(
                    "The prefix of " + name + " is not bound at the target. Bind it in \"namespaces\".");
        }
        return new Name(name.prefix(), uri, name.local());
    }
}
