package io.sapwood.engine.sandbox;

import io.sapwood.engine.guard.Allocations;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.guard.Stopped;
import io.sapwood.model.error.ErrorCode;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.TreeModel;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.tiny.TinyBuilder;
import net.sf.saxon.type.SchemaType;

/** Saxon's model for constructed trees, but refusing a tree so large that doubling its arrays could exhaust the heap. */
final class BoundedTrees extends TreeModel {
    private static final long MAX_NODES = Allocations.PORTION_BYTES / 8;

    /** Saxon keeps a node's depth in 16 bits, and does not notice when it overflows. */
    private static final int MAX_DEPTH = 32_000;

    @Override
    public Builder makeBuilder(PipelineConfiguration pipe) {
        TinyBuilder builder = new BoundedBuilder(pipe);
        builder.setStatistics(pipe.getConfiguration().getTreeStatistics().TEMPORARY_TREE_STATISTICS);
        return builder;
    }

    @Override
    public String getName() {
        return "BoundedTree";
    }

    private static final class BoundedBuilder extends TinyBuilder {
        private long nodes;

        BoundedBuilder(PipelineConfiguration pipe) {
            super(pipe);
        }

        @Override
        public void startElement(
                NodeName name,
                SchemaType type,
                AttributeMap attributes,
                NamespaceMap namespaces,
                Location location,
                int properties)
                throws XPathException {
            add(1 + attributes.size());
            if (getCurrentDepth() > MAX_DEPTH) {
                throw new Stopped(ErrorCode.QUERY_TOO_LARGE.error(
                        "The query builds a tree more than " + MAX_DEPTH + " levels deep."));
            }
            super.startElement(name, type, attributes, namespaces, location, properties);
        }

        @Override
        public void characters(UnicodeString text, Location location, int properties) throws XPathException {
            Guard.check();
            super.characters(text, location, properties);
        }

        @Override
        public void comment(UnicodeString text, Location location, int properties) throws XPathException {
            add(1);
            super.comment(text, location, properties);
        }

        @Override
        public void processingInstruction(String target, UnicodeString text, Location location, int properties)
                throws XPathException {
            add(1);
            super.processingInstruction(target, text, location, properties);
        }

        private void add(int count) {
            Guard.check();
            nodes += count;
            if (nodes > MAX_NODES) {
                throw new Stopped(
                        ErrorCode.QUERY_TOO_LARGE.error("The query holds a constructed tree of more than " + MAX_NODES
                                + " nodes. Return the tree rather than binding it, or give the server more memory."));
            }
        }
    }
}
