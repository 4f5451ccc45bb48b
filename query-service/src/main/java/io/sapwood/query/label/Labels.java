package io.sapwood.query.label;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.Row;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Describes nodes of one document, which must be asked for in document order.
 *
 * <p>Only a node's id, block, level and bucket numbers are stored. Its begin and end, its block's path id, its anchor's
 * place and its Dewey number are derived here, so that an edit never has to rewrite them.
 */
public final class Labels {
    /** The last element of a depth whose place among its sibling elements has been counted. */
    private record Counted(long parent, long position, long place) {}

    private static final class Spans {
        final int[] begins;
        final int[] ends;

        Spans(int rows) {
            begins = new int[rows];
            ends = new int[rows];
        }
    }

    private final StoredDocument document;
    private final int[] parentBlocks;
    private final int[] placesUnderParent;
    private final Map<Integer, Counted> countedByDepth = new HashMap<>();
    private int currentBlock = Block.NONE;
    private List<Row> rows = List.of();
    private long[] partitions = {};
    private Spans spans = new Spans(0);
    private String blockPath = "";
    private @Nullable ObjectNode anchor;

    public Labels(StoredDocument document) {
        this.document = document;
        parentBlocks = new int[document.blockCount()];
        placesUnderParent = new int[document.blockCount()];
        // Shifted by one, as the blocks that hang from the document node have the parent -1.
        int[] children = new int[document.blockCount() + 1];
        for (int ordinal = 0; ordinal < parentBlocks.length; ordinal++) {
            parentBlocks[ordinal] = Position.ordinal(
                    document.positionOf(document.summary(ordinal).anchor()));
            placesUnderParent[ordinal] = ++children[parentBlocks[ordinal] + 1];
        }
    }

    public ObjectNode of(long position) {
        Block block = enter(Position.ordinal(position));
        int index = Position.row(position);
        Row row = rows.get(index);
        ObjectNode json = Json.object().put("node", document.publicId(row.id())).put("kind", kindName(row.kind()));
        if (row.kind().hasName()) {
            json.put("name", row.name().toString());
        }
        if (!row.isElement()) {
            json.put("value", row.value());
        }
        json.put("block", block.number()).put("blockPath", blockPath).put("level", row.depth() - block.depth());
        if (!row.kind().inStartTag()) {
            json.put("begin", spans.begins[index]).put("end", spans.ends[index]);
        }
        json.set("anchor", anchor);
        if (row.isElement()) {
            json.putObject("bucket")
                    .put("start", row.start().toString())
                    .put("end", row.end().toString())
                    .put(
                            "bytes",
                            Math.max(row.start().encodedLength(), row.end().encodedLength()));
            json.put("dewey", dewey(position));
        }
        return json.put("partition", partitions[index]);
    }

    private Block enter(int ordinal) {
        Block block = document.block(ordinal).block();
        if (ordinal != currentBlock) {
            currentBlock = ordinal;
            rows = block.rows();
            partitions = block.partitions();
            spans = spans(block);
            anchor = anchor(document.positionOf(block.anchor().id()));
            Deque<String> path = new ArrayDeque<>();
            for (int at = ordinal; at >= 0; at = parentBlocks[at]) {
                path.push(Integer.toString(placesUnderParent[at]));
            }
            blockPath = String.join(".", path);
        }
        return block;
    }

    private @Nullable ObjectNode anchor(long position) {
        if (position == Position.ROOT) {
            return null;
        }
        Block block = document.blockAt(position);
        Spans around = spans(block);
        return Json.object()
                .put("node", document.publicId(document.id(position)))
                .put("block", block.number())
                .put("begin", around.begins[Position.row(position)])
                .put("end", around.ends[Position.row(position)]);
    }

    /** Counts start tags, end tags and other children from 0. An element that goes on elsewhere ends with the block. */
    private static Spans spans(Block block) {
        Spans spans = new Spans(block.size());
        int count = 0;
        for (int row = 0; row < block.size(); row++) {
            if (!block.kind(row).inStartTag()) {
                spans.begins[row] = count;
                spans.ends[row] = count++;
            }
            for (int closing = row;
                    closing != Block.NONE && block.end(closing) == row + 1;
                    closing = block.parent(closing)) {
                if (block.is(closing, NodeKind.ELEMENT)) {
                    spans.ends[closing] = count++;
                }
            }
        }
        return spans;
    }

    private String dewey(long element) {
        Deque<String> places = new ArrayDeque<>();
        for (long at = element; at != Position.ROOT; at = document.parent(at)) {
            places.push(Long.toString(placeAmongElements(at)));
        }
        return String.join(".", places);
    }

    private long placeAmongElements(long element) {
        long parent = document.parent(element);
        Counted last = countedByDepth.get(document.depth(element));
        boolean resumes = last != null && last.parent() == parent;
        long place = last != null && resumes ? last.place() : 1;
        for (long at = last != null && resumes ? last.position() : document.contentStart(parent);
                at < element;
                at = document.subtreeEnd(at)) {
            place += document.kind(at) == NodeKind.ELEMENT ? 1 : 0;
        }
        countedByDepth.put(document.depth(element), new Counted(parent, element, place));
        return place;
    }

    /** The kind as replies name it. */
    public static String kindName(NodeKind kind) {
        return kind == NodeKind.INSTRUCTION
                ? "processing-instruction"
                : kind.name().toLowerCase(Locale.ROOT);
    }
}
