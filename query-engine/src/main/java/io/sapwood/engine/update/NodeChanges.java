package io.sapwood.engine.update;

import io.sapwood.model.node.Name;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/** All that is pending for one node. */
final class NodeChanges {
    static final NodeChanges NONE = new NodeChanges();

    boolean deleted;

    @Nullable
    Content replacement;

    @Nullable
    String value;

    @Nullable
    Name name;

    /** Of an element whose name or attributes change, once all updates are known. */
    @Nullable
    StartTag startTag;

    private @Nullable Map<Primitive.Place, List<Content>> inserts;
    private List<NodeInfo> newAttributes = List.of();

    void insert(Primitive.Place place, Content content) {
        inserts = inserts == null ? new EnumMap<>(Primitive.Place.class) : inserts;
        inserts.computeIfAbsent(place, none -> new ArrayList<>(1)).add(content);
    }

    /** In the order of the query. */
    List<Content> inserted(Primitive.Place place) {
        return inserts == null ? List.of() : inserts.getOrDefault(place, List.of());
    }

    void addAttributes(List<NodeInfo> attributes) {
        newAttributes = newAttributes.isEmpty() ? new ArrayList<>() : newAttributes;
        newAttributes.addAll(attributes);
    }

    List<NodeInfo> newAttributes() {
        return newAttributes;
    }

    /** Whether the node leaves its tree. */
    boolean isGone() {
        return deleted || replacement != null;
    }
}
