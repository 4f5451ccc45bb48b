package io.sapwood.engine.translate;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.engine.sandbox.RestFunctions;
import io.sapwood.model.error.ErrorCode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.sf.saxon.expr.instruct.GlobalParam;
import net.sf.saxon.ma.arrays.SimpleArrayItem;
import net.sf.saxon.ma.map.DictionaryMap;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.DynamicQueryContext;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.IntegerValue;
import net.sf.saxon.value.SequenceExtent;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** The values that a request gives to variables, as the items of XQuery. */
final class Variables {
    private final Map<StructuredQName, JsonNode> values = new HashMap<>();

    /** A name is a local name, {@code prefix:name} with one of the request's prefixes, or <code>Q{uri}name</code>. */
    Variables(JsonNode variables, Map<String, String> namespaces) {
        variables.forEachEntry((name, value) -> values.put(name(name, namespaces), value));
    }

    @Nullable
    GroundedValue get(StructuredQName name) {
        JsonNode value = values.get(name);
        return value == null ? null : sequence(value);
    }

    /** Supplies the external variables of a query and of its modules. A string is cast if its variable is declared with another type. */
    void supply(QueryModule module, DynamicQueryContext context) {
        RestFunctions.VARIABLES.stream()
                .map(RestFunctions.NAMESPACE::qName)
                .filter(values::containsKey)
                .forEach(name -> context.setParameter(name, get(name)));
        module.getAllGlobalVariables().forEach(variable -> {
            GroundedValue value = variable instanceof GlobalParam ? get(variable.getVariableQName()) : null;
            if (value != null) {
                context.setParameter(
                        variable.getVariableQName(),
                        wantsCast(variable.getRequiredType().getPrimaryType()) ? untyped(value) : value);
            }
        });
    }

    private static boolean wantsCast(ItemType type) {
        return type.isPlainType() && type != BuiltInAtomicType.ANY_ATOMIC;
    }

    private static GroundedValue untyped(GroundedValue value) {
        List<Item> items = new ArrayList<>();
        for (Item item : value.asIterable()) {
            items.add(
                    item instanceof StringValue text
                            ? StringValue.makeUntypedAtomic(text.getUnicodeStringValue())
                            : item);
        }
        return SequenceExtent.makeSequenceExtent(items);
    }

    private static StructuredQName name(String name, Map<String, String> namespaces) {
        int brace = name.startsWith("Q{") ? name.indexOf('}') : -1;
        int colon = brace < 0 ? name.indexOf(':') : -1;
        String uri = brace >= 0 ? name.substring(2, brace) : colon >= 0 ? namespaces.get(name.substring(0, colon)) : "";
        String local = name.substring(Math.max(brace, colon) + 1);
        if (uri == null || !NameChecker.isValidNCName(local)) {
            throw ErrorCode.BAD_REQUEST.error("\"" + name + "\" is not the name of a variable. "
                    + "Write it without the $, and bind any prefix in \"namespaces\".");
        }
        return new StructuredQName("", NamespaceUri.of(uri), local);
    }

    /** An array is a sequence, and an array directly inside it an array. */
    private static GroundedValue sequence(JsonNode value) {
        Stream<JsonNode> members = value.isArray() ? value.valueStream() : Stream.of(value);
        return SequenceExtent.makeSequenceExtent(
                members.filter(member -> !member.isNull()).map(Variables::item).toList());
    }

    private static Item item(JsonNode value) {
        if (value.isArray()) {
            return new SimpleArrayItem(value.valueStream()
                    .map(member -> member.isArray() ? item(member) : sequence(member))
                    .toList());
        }
        if (value.isObject()) {
            DictionaryMap map = new DictionaryMap();
            value.forEachEntry((key, member) -> map.initialPut(checked(key), sequence(member)));
            return map;
        }
        if (value.isIntegralNumber()) {
            return IntegerValue.makeIntegerValue(value.bigIntegerValue());
        }
        if (value.isNumber()) {
            return new DoubleValue(value.doubleValue());
        }
        return value.isBoolean() ? BooleanValue.get(value.booleanValue()) : new StringValue(checked(value.textValue()));
    }

    private static String checked(String text) {
        if (text.codePoints().anyMatch(character -> Character.getType(character) == Character.SURROGATE)) {
            throw ErrorCode.BAD_REQUEST.error("A variable holds half of a surrogate pair, which is no character.");
        }
        return text;
    }
}
