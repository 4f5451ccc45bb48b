package io.sapwood.edge.grpc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.ListValue;
import com.google.protobuf.Message;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import io.sapwood.model.json.Json;
import java.util.List;

/**
 * Requests as the JSON of the HTTP API. Protobuf's own printer would make strings of 64-bit integers, and doubles of the
 * whole numbers in a {@link Struct}.
 */
final class ProtoJson {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    /** Doubles up to here hold every integer. */
    private static final double MAX_EXACT = 1L << 53;

    private ProtoJson() {}

    static JsonNode ofField(FieldDescriptor field, Object value) {
        if (!(value instanceof List<?> values)) {
            return of(value);
        }
        if (!field.isMapField()) {
            return NODES.arrayNode().addAll(values.stream().map(ProtoJson::of).toList());
        }
        ObjectNode map = Json.object();
        List<FieldDescriptor> parts = field.getMessageType().getFields();
        for (Object each : values) {
            Message entry = (Message) each;
            map.set(entry.getField(parts.get(0)).toString(), of(entry.getField(parts.get(1))));
        }
        return map;
    }

    private static JsonNode of(Object value) {
        if (value instanceof Double number && number == Math.rint(number) && Math.abs(number) <= MAX_EXACT) {
            return NODES.numberNode(number.longValue());
        }
        if (!(value instanceof Message message)) {
            return Json.MAPPER.valueToTree(value);
        }
        ObjectNode fields = Json.object();
        message.getAllFields().forEach((field, content) -> {
            if (field.getJavaType() != FieldDescriptor.JavaType.ENUM) {
                fields.set(field.getJsonName(), ofField(field, content));
            }
        });
        // Each of these three stands for its one field. The only enum is that of a null Value.
        Descriptor type = message.getDescriptorForType();
        if (type.equals(Struct.getDescriptor())) {
            return fields.withObjectProperty("fields");
        } else if (type.equals(ListValue.getDescriptor())) {
            return fields.withArrayProperty("values");
        } else if (type.equals(Value.getDescriptor())) {
            return fields.isEmpty() ? NODES.nullNode() : fields.elements().next();
        }
        return fields;
    }
}
