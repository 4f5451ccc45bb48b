package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Sql;
import java.util.List;
import java.util.function.Function;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/**
 * A query as SQL statements, and the shape in which their rows make its result. Each statement runs once. Its first
 * columns are the keys of the loops around it, and it is sorted by them, so all can be read side by side.
 */
public record Plan(List<Check> checks, Loop root) {
    /**
     * Finds an error that the query must raise.
     *
     * @param suspicion if it is given and has no row, neither has the statement, which costs more
     * @param error is made of the first column of the first row
     */
    public record Check(@Nullable Sql suspicion, Sql statement, Function<String, XPathException> error) {}

    /** Something in the result, or in a constructor. */
    public sealed interface Part {
        /** Those directly inside it. */
        default List<Part> parts() {
            return List.of();
        }
    }

    /**
     * Its parts for each row.
     *
     * @param statement null for the outermost loop, which has one turn, if that needs no column
     */
    public record Loop(@Nullable Sql statement, int keys, List<Part> parts) implements Part {}

    /**
     * Stored nodes. After the keys come the columns document, id, parent, path, prefix and content of each node in an
     * item's subtree, and path, prefix and content of one of that node's attributes or namespace declarations.
     */
    public record Subtrees(Sql statement, int keys) implements Part {}

    /** A string, count or boolean in a column of the nearest loop. */
    public record Column(int index) implements Part {}

    /** The value of a node, whose string is in a column of the nearest loop, and its path in the next. */
    public record NodeValue(int index) implements Part {}

    public record Constant(AtomicValue value) implements Part {}

    public record Element(NodeName name, NamespaceMap namespaces, List<Part> parts) implements Part {}

    /**
     * An attribute or a text. Its value is that of its pieces end to end, with a space between the items of each.
     *
     * @param name null for a text
     */
    public record Leaf(@Nullable NodeName name, List<List<Part>> pieces) implements Part {
        @Override
        public List<Part> parts() {
            return pieces.stream().flatMap(List::stream).toList();
        }
    }
}
