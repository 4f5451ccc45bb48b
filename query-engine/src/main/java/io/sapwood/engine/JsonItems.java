package io.sapwood.engine;

import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.stream.StreamResult;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.lib.SaxonOutputKeys;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.arrays.SimpleArrayItem;
import net.sf.saxon.ma.map.HashTrieMap;
import net.sf.saxon.ma.map.KeyValuePair;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.serialize.SerializationProperties;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.EmptySequence;
import net.sf.saxon.value.FloatValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.StringValue;

/** Writes maps and arrays as JSON whatever they hold, so that the syntax of a result never depends on the data. */
final class JsonItems {
    private JsonItems() {}

    /** Any other function is written as XQuery would write it. */
    static String write(FunctionItem item, PipelineConfiguration pipe) throws XPathException {
        if (!(item instanceof MapItem || item instanceof ArrayItem)) {
            return serialize(item, "adaptive", pipe);
        }
        try {
            return serialize(item, "json", pipe);
        } catch (XPathException notJson) {
            return serialize(nearest(item, pipe).head(), "json", pipe);
        }
    }

    /** The value that is nearest to this one among those that JSON can hold. */
    private static GroundedValue nearest(GroundedValue value, PipelineConfiguration pipe) throws XPathException {
        if (value.getLength() != 1) {
            return value.getLength() == 0 ? value : array(value.asIterable(), pipe);
        }
        Item item = value.head();
        if (item instanceof ArrayItem array) {
            return array(array.members(), pipe);
        } else if (item instanceof MapItem map) {
            MapItem copy = new HashTrieMap();
            for (KeyValuePair entry : map.keyValuePairs()) {
                copy = copy.addEntry(entry.key, nearest(entry.value, pipe));
            }
            return copy;
        } else if (item instanceof FunctionItem function) {
            return new StringValue(write(function, pipe));
        } else if (item instanceof NumericValue number && number.isNaN()) {
            return EmptySequence.getInstance();
        }
        boolean infinite = (item instanceof DoubleValue || item instanceof FloatValue)
                && Double.isInfinite(((NumericValue) item).getDoubleValue());
        boolean inTag = item instanceof NodeInfo node
                && (node.getNodeKind() == Type.ATTRIBUTE || node.getNodeKind() == Type.NAMESPACE);
        return infinite || inTag ? new StringValue(item.getUnicodeStringValue()) : item;
    }

    private static ArrayItem array(Iterable<? extends GroundedValue> members, PipelineConfiguration pipe)
            throws XPathException {
        List<GroundedValue> copies = new ArrayList<>();
        for (GroundedValue member : members) {
            copies.add(nearest(member, pipe));
        }
        return new SimpleArrayItem(copies);
    }

    private static String serialize(Item item, String method, PipelineConfiguration pipe) throws XPathException {
        SerializationProperties properties = new SerializationProperties();
        properties.setProperty(OutputKeys.METHOD, method);
        properties.setProperty(OutputKeys.OMIT_XML_DECLARATION, "yes");
        properties.setProperty(SaxonOutputKeys.ESCAPE_SOLIDUS, "no");
        properties.setProperty(SaxonOutputKeys.ALLOW_DUPLICATE_NAMES, "yes");
        StringWriter text = new StringWriter();
        Receiver serializer =
                pipe.getConfiguration().getSerializerFactory().getReceiver(new StreamResult(text), properties, pipe);
        serializer.open();
        serializer.append(item);
        serializer.close();
        return text.toString();
    }
}
