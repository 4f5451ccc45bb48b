package io.sapwood.labeling.edit;

import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.model.block.Row;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.Operation;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.List;

/** Inserts, replacements, deletes and new values that take effect together, and the rules of XML that they must keep. */
final class ContentEdits {
    private final Splicer splicer;

    /** Texts that may now be followed by another. They merge only after the last match, which may be one of them. */
    private final LongArrayList looseTexts = new LongArrayList();

    private int rootElements = 1;

    ContentEdits(Splicer splicer) {
        this.splicer = splicer;
    }

    void insert(long target, Operation.Place place, Fragment fragment) {
        StoredDocument document = splicer.document();
        boolean inside = place == Operation.Place.FIRST || place == Operation.Place.LAST;
        if (inside && target != Position.ROOT && document.kind(target) != NodeKind.ELEMENT) {
            throw Targets.refuse(document, target, "insert into", "Only an element has children.");
        }
        if (!inside && (target == Position.ROOT || document.kind(target).inStartTag())) {
            throw Targets.refuse(document, target, "insert beside", "It has no siblings.");
        }
        long at = switch (place) {
            case FIRST -> document.contentStart(target);
            case BEFORE -> target;
            case LAST, AFTER -> document.subtreeEnd(target);
            case UNRECOGNIZED -> throw ErrorCode.BAD_OPERATION.error("This release does not know the position.");
        };
        put(inside ? target : document.parent(target), at, at, fragment, 0);
    }

    void replace(long target, Fragment fragment) {
        StoredDocument document = splicer.document();
        if (target == Position.ROOT || document.kind(target).inStartTag()) {
            throw Targets.refuse(
                    document,
                    target,
                    "replace",
                    target == Position.ROOT ? "Replace its root element." : "Use set, rename or set-attribute.");
        }
        put(
                document.parent(target),
                target,
                document.subtreeEnd(target),
                fragment,
                document.kind(target) == NodeKind.ELEMENT ? 1 : 0);
    }

    void delete(long target) {
        StoredDocument document = splicer.document();
        if (target == Position.ROOT) {
            throw Targets.refuse(document, target, "delete", "Delete the document itself.");
        }
        if (document.depth(target) == 0 && document.kind(target) == NodeKind.ELEMENT && --rootElements == 0) {
            throw ErrorCode.ILL_FORMED_RESULT.error(
                    "A document must keep its root element. Replace it, or delete the document itself.");
        }
        noteTextBefore(target);
        splicer.replace(target, document.subtreeEnd(target), List.of());
    }

    void set(long target, String value) {
        StoredDocument document = splicer.document();
        if (target == Position.ROOT) {
            throw Targets.refuse(document, target, "set the value of", "Select an element, an attribute or a text.");
        }
        switch (document.kind(target)) {
            case ELEMENT -> setContent(target, value);
            case COMMENT ->
                setValue(
                        target,
                        checked(
                                value,
                                "A comment",
                                value.contains("--") || value.endsWith("-"),
                                "hold \"--\" or end in \"-\""));
            case INSTRUCTION ->
                setValue(
                        target,
                        checked(value, "A processing instruction", value.contains("?>"), "hold \"?>\"")
                                .replaceFirst("^[ \t\n]+", ""));
            case ATTRIBUTE, NAMESPACE -> setValue(target, value);
            case TEXT -> {
                if (value.isEmpty()) {
                    delete(target);
                } else {
                    setValue(target, value);
                }
            }
        }
    }

    /** Throws unless a document can have these outermost nodes. */
    static void checkOutermost(int elements, boolean text) {
        if (elements != 1) {
            throw ErrorCode.ILL_FORMED_RESULT.error(
                    "A document has exactly one root element, and this would leave it with " + elements + ".");
        }
        if (text) {
            throw ErrorCode.ILL_FORMED_RESULT.error("There can be no text outside the root element.");
        }
    }

    /** Merges adjacent texts, which keep the oldest of their ids. */
    void finish() {
        checkOutermost(rootElements, false);
        for (int i = 0; i < looseTexts.size(); i++) {
            StoredDocument document = splicer.document();
            long first = document.positionOf(looseTexts.get(i));
            if (first == Position.NONE) {
                continue;
            }
            int depth = document.depth(first);
            long id = Long.MAX_VALUE;
            List<String> values = new ArrayList<>();
            long end = first;
            for (; Targets.is(document, end, NodeKind.TEXT) && document.depth(end) == depth; end = document.next(end)) {
                id = Math.min(id, document.id(end));
                values.add(document.blockAt(end).value(Position.row(end)));
            }
            if (values.size() > 1) {
                splicer.replace(
                        first, end, List.of(Row.leaf(NodeKind.TEXT, depth, id, Name.NONE, String.join("", values))));
            }
        }
    }

    /** {@code elementsRemoved} counts the children of the parent in the range. */
    private void put(long parent, long from, long to, Fragment fragment, int elementsRemoved) {
        if (parent == Position.ROOT) {
            rootElements += fragment.topElements() - elementsRemoved;
            // Of two root elements, one may yet be deleted.
            checkOutermost(Math.min(rootElements, 1), fragment.hasTopText());
        }
        noteTextBefore(from);
        long lastId = splicer.put(parent, from, to, fragment);
        if (fragment.endsInText() && parent != Position.ROOT) {
            looseTexts.add(lastId);
        }
    }

    /** An element's only text keeps its id. */
    private void setContent(long element, String value) {
        StoredDocument document = splicer.document();
        long from = document.contentStart(element);
        long to = document.subtreeEnd(element);
        boolean onlyText = from < to && document.kind(from) == NodeKind.TEXT && document.next(from) == to;
        if (!value.isEmpty()) {
            long id = onlyText ? document.id(from) : splicer.newId();
            splicer.replace(
                    from, to, List.of(Row.leaf(NodeKind.TEXT, document.depth(element) + 1, id, Name.NONE, value)));
        } else if (from < to) {
            splicer.replace(from, to, List.of());
        }
    }

    private void setValue(long leaf, String value) {
        splicer.replace(
                leaf, splicer.document().next(leaf), List.of(splicer.row(leaf).withValue(value)));
    }

    private void noteTextBefore(long position) {
        StoredDocument document = splicer.document();
        long before = document.previous(position);
        if (Targets.is(document, before, NodeKind.TEXT)) {
            looseTexts.add(document.id(before));
        }
    }

    /** Comments and processing instructions have no escapes, so a carriage return in one would not survive parsing. */
    private static String checked(String value, String what, boolean breaksRule, String rule) {
        if (breaksRule || value.contains("\r")) {
            throw ErrorCode.ILL_FORMED_RESULT.error(
                    what + " cannot " + (breaksRule ? rule : "hold a carriage return") + ".");
        }
        return value;
    }
}
