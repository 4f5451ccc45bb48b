package io.sapwood.engine.diff;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.xml.Namespaces;
import io.sapwood.engine.xml.Utf8Buffer;
import io.sapwood.engine.xml.XmlWriter;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The difference between two stored documents, as the body of an update that turns any copy of the first into the second.
 * Its operations run from the end of the document to its start, so that none moves the target of a later one.
 */
public final class Patch {
    /** What the default limits let an update hold, with room for the escapes of JSON. */
    private static final long MAX_BYTES = 24 << 20;

    private static final int OPERATION_BYTES = 160;

    /** An operation, and the range of old nodes that it replaces or removes. */
    private record Operation(ObjectNode json, long from, long to) {
        Operation with(String field, String value) {
            json.put(field, value);
            return this;
        }
    }

    private final StoredDocument old;
    private final StoredDocument fresh;
    private final Walker oldNodes;
    private final Walker freshNodes;
    private final Map<String, String> namespaces = new TreeMap<>();
    private final NodePaths targets;
    private long bytes;

    private Patch(StoredDocument old, StoredDocument fresh, Runnable checkpoint) {
        this.old = old;
        this.fresh = fresh;
        oldNodes = new Walker(new StoredTape(old, checkpoint));
        freshNodes = new Walker(new StoredTape(fresh, checkpoint));
        targets = new NodePaths(old, namespaces);
    }

    /**
     * Gives {@code ops} and {@code namespaces}.
     *
     * @param showsOld whether to add {@code was}, with the start of what each operation replaces or removes
     * @param checkpoint is run now and then, and ends the work by throwing
     */
    public static ObjectNode between(StoredDocument old, StoredDocument fresh, boolean showsOld, Runnable checkpoint) {
        Patch patch = new Patch(old, fresh, checkpoint);
        List<Divergence> divergences = new ArrayList<>();
        Differ.compare(
                new StoredTape(old, checkpoint),
                new StoredTape(fresh, checkpoint),
                Differ.Redeclared.REPLACED,
                found -> {
                    patch.take(OPERATION_BYTES);
                    divergences.add(found);
                });
        patch.bindPrefixes(divergences);
        Deque<List<Operation>> lastFirst = new ArrayDeque<>();
        divergences.forEach(divergence -> lastFirst.push(patch.operations(divergence)));
        ObjectNode json = Json.object();
        List<Operation> operations = lastFirst.stream().flatMap(List::stream).toList();
        operations.stream().map(Operation::json).forEach(json.putArray("ops")::add);
        patch.namespaces.forEach(json.putObject("namespaces")::put);
        if (showsOld) {
            operations.stream()
                    .map(operation ->
                            patch.weighed(Excerpt.of(patch.oldNodes.moveTo(operation.from()), operation.to())))
                    .forEach(json.putArray("was")::add);
        }
        return json;
    }

    /** Binds the prefixes that mean the same wherever something changes. The fragments declare the others themselves. */
    private void bindPrefixes(List<Divergence> divergences) {
        Set<String> ambiguous = new HashSet<>();
        for (Divergence divergence : divergences) {
            Map<String, String> scope = Namespaces.inScope(old, elementOf(divergence));
            scope.putIfAbsent("", "");
            scope.forEach((prefix, uri) -> {
                if (!namespaces.computeIfAbsent(prefix, unbound -> uri).equals(uri)) {
                    ambiguous.add(prefix);
                }
            });
        }
        namespaces.keySet().removeAll(ambiguous);
        namespaces.remove("", "");
    }

    private long elementOf(Divergence divergence) {
        if (divergence instanceof Divergence.Value value) {
            return old.parent(value.old());
        }
        return divergence instanceof Divergence.StartTag tag ? tag.old() : ((Divergence.Children) divergence).parent();
    }

    private List<Operation> operations(Divergence divergence) {
        if (divergence instanceof Divergence.Value value) {
            return List.of(operation("set", targets.of(value.old()), value.old(), value.old() + 1)
                    .with("value", weighed(freshNodes.moveTo(value.fresh()).value())));
        }
        return divergence instanceof Divergence.StartTag tag
                ? attributes(tag)
                : children((Divergence.Children) divergence);
    }

    /** A new attribute comes last, so those that stay must be the first of the new tag. */
    private List<Operation> attributes(Divergence.StartTag tag) {
        String element = targets.of(tag.old());
        Deque<Long> wanted = attributesAt(freshNodes.moveTo(tag.fresh()));
        List<Operation> operations = new ArrayList<>();
        for (long attribute : attributesAt(oldNodes.moveTo(tag.old()))) {
            oldNodes.moveTo(attribute);
            if (wanted.isEmpty() || !oldNodes.hasLabelOf(freshNodes.moveTo(wanted.element()))) {
                operations.add(operation("delete", targets.of(attribute), attribute, attribute + 1));
            } else if (!oldNodes.hasValueOf(freshNodes.moveTo(wanted.remove()))) {
                operations.addAll(operations(new Divergence.Value(attribute, freshNodes.position())));
            }
        }
        for (long attribute : wanted) {
            operations.add(operation("set-attribute", element, tag.old(), tag.old())
                    .with("name", freshNodes.moveTo(attribute).name().toString())
                    .with("value", weighed(freshNodes.value())));
        }
        return operations;
    }

    private static Deque<Long> attributesAt(Walker element) {
        Deque<Long> attributes = new ArrayDeque<>();
        for (element.next(); element.isInStartTag(); element.next()) {
            if (element.kind() == NodeKind.ATTRIBUTE) {
                attributes.add(element.position());
            }
        }
        return attributes;
    }

    /** Texts that come to touch are merged after each operation, so a node that is no text goes last. */
    private List<Operation> children(Divergence.Children run) {
        int count = 0;
        for (oldNodes.moveTo(run.oldFrom()); oldNodes.position() < run.oldTo(); oldNodes.skip()) {
            count++;
        }
        if (count == 0) {
            return List.of(insertion(run));
        }
        long node = run.oldFrom();
        if (run.freshFrom() == run.freshTo()) {
            String all = targets.of(node) + (count == 1 ? "" : "/(. | " + following(count - 1) + ")");
            return List.of(operation("delete", all, node, run.oldTo()));
        }
        List<Operation> operations = new ArrayList<>();
        if (count > 1 && old.kind(node) == NodeKind.TEXT) {
            operations.add(operation("delete", targets.of(node), node, old.next(node)));
            node = old.next(node);
            count--;
        }
        if (count > 1) {
            operations.add(operation(
                    "delete", targets.of(node) + "/" + following(count - 1), old.subtreeEnd(node), run.oldTo()));
        }
        operations.add(operation("replace", targets.of(node), node, old.subtreeEnd(node))
                .with("xml", fragment(run)));
        return operations;
    }

    private Operation insertion(Divergence.Children run) {
        long before = old.previousAtOrAbove(run.oldFrom(), old.depth(run.parent()) + 1);
        boolean isFirst = before == run.parent() || old.kind(before).inStartTag();
        return operation("insert", targets.of(isFirst ? run.parent() : before), run.oldFrom(), run.oldFrom())
                .with("position", isFirst ? "first" : "after")
                .with("xml", fragment(run));
    }

    private static String following(int count) {
        return "following-sibling::node()[position() <= " + count + "]";
    }

    private String fragment(Divergence.Children run) {
        for (int block = Position.ordinal(run.freshFrom()) + 1; block < Position.ordinal(run.freshTo()); block++) {
            take(fresh.summary(block).bytes());
        }
        Map<String, String> unbound = Namespaces.inScope(old, run.parent());
        unbound.keySet().removeAll(namespaces.keySet());
        ByteArrayOutputStream xml = new ByteArrayOutputStream();
        try {
            Utf8Buffer out = new Utf8Buffer(xml, 1 << 10);
            XmlWriter writer = new XmlWriter(out);
            for (long node = run.freshFrom(); node < run.freshTo(); node = fresh.subtreeEnd(node)) {
                writer.stored(fresh, node, declarations(node, unbound));
            }
            out.drain();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return weighed(xml.toString(UTF_8));
    }

    /** Those of the node itself, and then the bindings that it needs from outside. */
    private Map<String, String> declarations(long node, Map<String, String> unbound) {
        Map<String, String> declarations = new LinkedHashMap<>();
        for (freshNodes.moveTo(node).next(); freshNodes.isInStartTag(); freshNodes.next()) {
            if (freshNodes.kind() == NodeKind.NAMESPACE) {
                declarations.put(freshNodes.name().local(), freshNodes.value());
            }
        }
        unbound.forEach(declarations::putIfAbsent);
        return declarations;
    }

    private Operation operation(String kind, String target, long from, long to) {
        return new Operation(Json.object().put("op", kind).put("target", weighed(target)), from, to);
    }

    private String weighed(String text) {
        take(text.length());
        return text;
    }

    private void take(long more) {
        bytes += more;
        if (bytes > MAX_BYTES) {
            throw ErrorCode.QUERY_TOO_LARGE.error(
                    "The versions differ by more than one update can hold, which is about " + (MAX_BYTES >> 20)
                            + " MiB. Get the version itself.");
        }
    }
}
