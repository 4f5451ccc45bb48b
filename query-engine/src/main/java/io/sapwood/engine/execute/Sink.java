package io.sapwood.engine.execute;

import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.vector.Texts;
import io.sapwood.model.node.Name;
import net.sf.saxon.om.Item;

/** Takes the items of a result, and the content of the elements that are constructed among them. For one thread. */
public interface Sink {
    /** The content is not yet given. */
    void startElement(NewElement element);

    void endElement();

    /** A constructed attribute. */
    void attribute(Name name, Texts values, int index);

    /** A constructed text. */
    void text(Texts values, int index);

    /** An atomic value. */
    void string(Texts values, int index);

    /** A stored node. */
    void node(ColumnTrees trees, int path, int index);

    void item(Item item);
}
