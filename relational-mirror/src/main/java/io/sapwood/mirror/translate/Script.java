package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Leaf;
import io.sapwood.engine.plan.Plan;
import io.sapwood.mirror.table.Sql;
import io.sapwood.model.node.Name;
import java.util.List;
import java.util.function.Function;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * A query as SQL statements, and the shape in which their rows make its result. Each statement runs once. Its first
 * columns are the keys of the loops around it, and it is sorted by them, so all can be read side by side.
 */
public record Script(List<Check> checks, Loop root) {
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

    /** A value in a column of the nearest loop. */
    public record Column(int index, ValueType type) implements Part {}

    /** The value of a node, whose string is in a column of the nearest loop, and its path in the next. */
    public record NodeValue(int index) implements Part {}

    public record Literal(GroundedValue value) implements Part {}

    /** A function of values that the statements have given. It is applied as the result is tagged. */
    public record Applied(Leaf function, List<List<Part>> arguments, boolean atomized) implements Part {
        @Override
        public List<Part> parts() {
            return arguments.stream().flatMap(List::stream).toList();
        }
    }

    /** The parts stand for the constructor's content. */
    public record Element(Plan.NewElement constructor, List<Part> parts) implements Part {}

    /**
     * An attribute or a text, whose parts give one string or nothing.
     *
     * @param name null for a text
     */
    public record Simple(@Nullable Name name, List<Part> parts) implements Part {}
}
