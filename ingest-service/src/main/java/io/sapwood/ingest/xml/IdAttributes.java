package io.sapwood.ingest.xml;

import com.ctc.wstx.dtd.DTDAttribute;
import com.ctc.wstx.dtd.DTDElement;
import com.ctc.wstx.dtd.DTDSubset;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.wire.IdAttribute;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** What a DTD declares as ID, IDREF and IDREFS. The document's head keeps it, so it also holds for nodes that come later. */
final class IdAttributes {
    /** A large vocabulary gives most of its elements one ID attribute, and every head would list them all. */
    private static final int MAX_LISTED_ELEMENTS = 32;

    private IdAttributes() {}

    static List<IdAttribute> of(DTDSubset dtd, Limits limits) {
        Collection<DTDElement> elements =
                dtd.getElementMap() == null ? List.of() : dtd.getElementMap().values();
        List<IdAttribute> found = new ArrayList<>();
        for (boolean reference : List.of(false, true)) {
            Map<String, Set<String>> owners = new TreeMap<>();
            for (DTDElement element : elements) {
                for (DTDAttribute attribute : attributes(element)) {
                    if (is(attribute, reference)) {
                        owners.computeIfAbsent(attribute.getName().toString(), unused -> new TreeSet<>())
                                .add(element.getName().toString());
                    }
                }
            }
            Set<String> otherwise = new HashSet<>();
            if (owners.values().stream().anyMatch(names -> names.size() > MAX_LISTED_ELEMENTS)) {
                elements.stream()
                        .flatMap(element -> attributes(element).stream())
                        .filter(attribute -> !is(attribute, reference))
                        .forEach(attribute -> otherwise.add(attribute.getName().toString()));
            }
            owners.forEach((name, names) -> found.add(IdAttribute.newBuilder()
                    .setName(name)
                    .setReference(reference)
                    .addAllElements(names.size() > MAX_LISTED_ELEMENTS && !otherwise.contains(name) ? Set.of() : names)
                    .build()));
        }
        limits.check(
                Limit.ID_BYTES,
                found.stream().mapToLong(IdAttribute::getSerializedSize).sum());
        return found;
    }

    private static Collection<DTDAttribute> attributes(DTDElement element) {
        return element.getAttributes() == null
                ? List.of()
                : element.getAttributes().values();
    }

    private static boolean is(DTDAttribute attribute, boolean reference) {
        int type = attribute.getValueType();
        return reference
                ? type == DTDAttribute.TYPE_IDREF || type == DTDAttribute.TYPE_IDREFS
                : type == DTDAttribute.TYPE_ID;
    }
}
