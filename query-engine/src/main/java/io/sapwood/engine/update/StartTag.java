package io.sapwood.engine.update;

import io.sapwood.model.node.Name;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.AxisIterator;
import net.sf.saxon.tree.util.Navigator;
import org.jspecify.annotations.Nullable;

/** An element's name, attributes and namespaces as its updates leave them. */
final class StartTag {
    /**
     * An attribute that the element will have.
     *
     * @param origin the one that it is, or in whose place it comes
     */
    record Attribute(Name name, String value, @Nullable NodeInfo origin) {}

    private final NodeInfo element;
    private final Name name;
    private final List<Attribute> attributes = new ArrayList<>();
    private final NamespaceMap inScope;
    private NamespaceMap added = NamespaceMap.emptyMap();

    /** Throws if the result would break a rule of namespaces, or repeat a name. */
    StartTag(NodeInfo element, Function<NodeInfo, NodeChanges> pending) throws XPathException {
        this.element = element;
        inScope = element.getAllNamespaces();
        NodeChanges own = pending.apply(element);
        name = own.name == null ? nameOf(element) : bind(own.name);
        AxisIterator existing = element.iterateAxis(AxisInfo.ATTRIBUTE);
        for (NodeInfo attribute = existing.next(); attribute != null; attribute = existing.next()) {
            NodeChanges changes = pending.apply(attribute);
            Name newName = changes.name == null ? nameOf(attribute) : bindAttribute(changes.name);
            if (changes.replacement != null) {
                add(changes.replacement.attributes(), attribute);
            } else if (!changes.deleted) {
                attributes.add(new Attribute(
                        newName, Objects.requireNonNullElseGet(changes.value, attribute::getStringValue), attribute));
            }
        }
        add(own.newAttributes(), null);
        attributes.replaceAll(this::prefixed);
        checkDistinct();
    }

    static Name nameOf(NodeInfo node) {
        return new Name(node.getPrefix(), node.getNamespaceUri().toString(), node.getLocalPart());
    }

    Name name() {
        return name;
    }

    List<Attribute> attributes() {
        return attributes;
    }

    /** The bindings that the new names bring. */
    NamespaceMap added() {
        return added;
    }

    private void add(List<NodeInfo> nodes, @Nullable NodeInfo replaced) throws XPathException {
        for (int at = 0; at < nodes.size(); at++) {
            NodeInfo node = nodes.get(at);
            attributes.add(
                    new Attribute(bindAttribute(nameOf(node)), node.getStringValue(), at == 0 ? replaced : null));
        }
    }

    private Name bindAttribute(Name wanted) throws XPathException {
        return wanted.prefix().isEmpty() ? wanted : bind(wanted);
    }

    private Name bind(Name wanted) throws XPathException {
        check(wanted, inScope, "", "XUDY0023");
        check(wanted, added, " after another update", "XUDY0024");
        if (!wanted.uri().isEmpty() && inScope.getNamespaceUri(wanted.prefix()) == null) {
            added = added.put(wanted.prefix(), NamespaceUri.of(wanted.uri()));
        }
        return wanted;
    }

    private void check(Name wanted, NamespaceMap bindings, String when, String code) throws XPathException {
        NamespaceUri bound = bindings.getNamespaceUri(wanted.prefix());
        if (bound != null && !bound.isEmpty() && !bound.toString().equals(wanted.uri())) {
            throw new XPathException(
                    "At " + Navigator.getPath(element) + when + ", "
                            + (wanted.prefix().isEmpty()
                                    ? "the default namespace is "
                                    : "the prefix " + wanted.prefix() + " means ")
                            + bound + ", so the name " + wanted + " cannot be in "
                            + (wanted.uri().isEmpty() ? "none" : wanted.uri()) + ".",
                    code);
        }
    }

    /** An attribute in a namespace needs a prefix, which must be free or mean that namespace. */
    private Attribute prefixed(Attribute attribute) {
        Name wanted = attribute.name();
        if (wanted.uri().isEmpty() || !wanted.prefix().isEmpty()) {
            return attribute;
        }
        NamespaceUri uri = NamespaceUri.of(wanted.uri());
        NamespaceMap taken = inScope.putAll(added);
        String prefix = Stream.concat(
                        Arrays.stream(taken.getPrefixArray()).filter(known -> !known.isEmpty()),
                        IntStream.iterate(0, number -> number + 1).mapToObj(number -> "ns" + number))
                .filter(candidate ->
                        taken.getNamespaceUri(candidate) == null || uri.equals(taken.getNamespaceUri(candidate)))
                .findFirst()
                .orElseThrow();
        added = inScope.getNamespaceUri(prefix) == null ? added.put(prefix, uri) : added;
        return new Attribute(new Name(prefix, wanted.uri(), wanted.local()), attribute.value(), attribute.origin());
    }

    private void checkDistinct() throws XPathException {
        Set<List<String>> names = new HashSet<>();
        for (Attribute attribute : attributes) {
            if (!names.add(List.of(attribute.name().uri(), attribute.name().local()))) {
                throw new XPathException(
                        Navigator.getPath(element) + " would have two attributes " + attribute.name() + ".",
                        "XUDY0021");
            }
        }
    }
}
