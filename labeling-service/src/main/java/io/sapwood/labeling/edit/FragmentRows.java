package io.sapwood.labeling.edit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.block.Row;
import io.sapwood.model.bucket.Placement;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Turns a fragment's events into rows for one place in a document, declaring the namespaces that it lacks there. */
final class FragmentRows implements NodeSink {
    /**
     * Where the fragment goes.
     *
     * @param depth that of its top nodes
     * @param ordinal that of its first element
     */
    record Place(int depth, int ordinal, PrefixScope scope, Placement numbers) {}

    private record Open(int ordinal, List<Runnable> unbind) {}

    private record Attribute(Name name, String value) {}

    private final Fragment fragment;
    private final Place place;
    private final LongSupplier ids;
    private final Consumer<Row> out;
    private final Deque<Open> open = new ArrayDeque<>();

    /** Declarations come before attributes, and which are missing is known only when the start tag is complete. */
    private final List<Attribute> attributes = new ArrayList<>();

    private @Nullable Name unfinished;
    private int nextOrdinal;
    private int elements;
    private int tags;

    FragmentRows(Fragment fragment, Place place, LongSupplier ids, Consumer<Row> out) {
        this.fragment = fragment;
        this.place = place;
        this.ids = ids;
        this.out = out;
        nextOrdinal = place.ordinal();
    }

    @Override
    public void startElement(Name name) {
        finishStartTag();
        Row element = Row.element(depth(), ids.getAsLong(), name, nextOrdinal);
        element.setStart(place.numbers().tag(tags++));
        element.setEnd(place.numbers().tag(fragment.endTagOf(elements++)));
        out.accept(element);
        open.push(new Open(nextOrdinal, new ArrayList<>(0)));
        nextOrdinal = 0;
        unfinished = name;
    }

    @Override
    public void endElement() {
        finishStartTag();
        Open element = open.pop();
        element.unbind().forEach(Runnable::run);
        nextOrdinal = (element.ordinal() + 1) & Integer.MAX_VALUE;
        tags++;
    }

    @Override
    public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
        if (kind == NodeKind.NAMESPACE) {
            declare(name.local(), new String(utf8, offset, length, UTF_8));
        } else if (kind == NodeKind.ATTRIBUTE) {
            attributes.add(new Attribute(name, new String(utf8, offset, length, UTF_8)));
        } else if (kind != NodeKind.TEXT || depth() > 0) { // Whitespace around the root element is no node.
            finishStartTag();
            out.accept(Row.leaf(kind, depth(), ids.getAsLong(), name, utf8, offset, length));
        }
    }

    private void finishStartTag() {
        if (unfinished == null) {
            return;
        }
        declareIfMissing(unfinished);
        unfinished = null;
        for (Attribute attribute : attributes) {
            if (!attribute.name().prefix().isEmpty()) {
                declareIfMissing(attribute.name());
            }
        }
        for (Attribute attribute : attributes) {
            out.accept(Row.leaf(NodeKind.ATTRIBUTE, depth(), ids.getAsLong(), attribute.name(), attribute.value()));
        }
        attributes.clear();
    }

    private void declareIfMissing(Name name) {
        if (!place.scope().uriOf(name.prefix()).equals(name.uri())) {
            declare(name.prefix(), name.uri());
        }
    }

    private void declare(String prefix, String uri) {
        open.getFirst().unbind().add(place.scope().bind(prefix, uri));
        out.accept(Row.leaf(NodeKind.NAMESPACE, depth(), ids.getAsLong(), Name.of(prefix), uri));
    }

    private int depth() {
        return place.depth() + open.size();
    }
}
