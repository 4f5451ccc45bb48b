package io.sapwood.engine.update;

import io.sapwood.model.node.Name;
import java.util.List;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NodeInfo;

/** One update that a query asks for. It has passed the checks that need no other update. */
sealed interface Primitive {
    enum Place {
        /** After the children, but before what is inserted as the last. */
        INTO,
        FIRST,
        LAST,
        BEFORE,
        AFTER
    }

    record Insert(NodeInfo target, Place place, Content content) implements Primitive {}

    record Delete(List<NodeInfo> targets) implements Primitive {}

    record Replace(NodeInfo target, Content content) implements Primitive {}

    record ReplaceValue(NodeInfo target, String value) implements Primitive {}

    record Rename(NodeInfo target, Name name) implements Primitive {}

    record Put(NodeInfo node, String document) implements Primitive {}

    record DeleteDocument(String document) implements Primitive {}

    record Output(GroundedValue items) implements Primitive {}
}
