package io.sapwood.engine.spread;

import io.sapwood.engine.vector.Declined;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.Configuration;
import net.sf.saxon.str.StringView;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.BuiltInType;
import net.sf.saxon.type.ValidationException;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.Int64Value;

/**
 * A row of a shard's answer. Rows of all shards are in the collection's order once they are sorted by their documents.
 *
 * @param document that in which the row's first node lies
 */
record ShardRow(String document, List<List<AtomicValue>> cells) {
    /** A string of the document's name and the count of cells. For each, the count of values, and each as its type and its text. */
    void encode(ByteWriter out) {
        out.writeString(document).writeVarint(cells.size());
        for (List<AtomicValue> cell : cells) {
            out.writeVarint(cell.size());
            cell.forEach(value -> encode(value, out));
        }
    }

    /** A plain integer has no type, and is a varint. */
    private static void encode(AtomicValue value, ByteWriter out) {
        if (value instanceof Int64Value integer && value.getItemType() == BuiltInAtomicType.INTEGER) {
            out.writeString("").writeSigned(integer.longValue());
        } else if (value.getItemType() instanceof BuiltInAtomicType type && !type.isNamespaceSensitive()) {
            out.writeString(type.getName()).writeString(value.getStringValue());
        } else {
            throw new Declined("a name cannot be sent");
        }
    }

    static ShardRow decode(ByteReader in, Configuration configuration) {
        String document = in.readString();
        List<List<AtomicValue>> cells = new ArrayList<>();
        for (int cell = in.readCount(); cell > 0; cell--) {
            List<AtomicValue> values = new ArrayList<>();
            for (int value = in.readCount(); value > 0; value--) {
                values.add(decodeValue(in, configuration));
            }
            cells.add(values);
        }
        return new ShardRow(document, cells);
    }

    private static AtomicValue decodeValue(ByteReader in, Configuration configuration) {
        String name = in.readString();
        if (name.isEmpty()) {
            return Int64Value.makeIntegerValue(in.readSigned());
        }
        BuiltInAtomicType type = (BuiltInAtomicType) BuiltInType.getSchemaTypeByLocalName(name);
        try {
            return type.getStringConverter(configuration.getConversionRules())
                    .convertString(StringView.of(in.readString()))
                    .asAtomic();
        } catch (ValidationException e) {
            throw new Declined(e);
        }
    }
}
