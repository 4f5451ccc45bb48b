package io.sapwood.mirror.run;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.Output;
import io.sapwood.engine.guard.JdkCalls;
import io.sapwood.mirror.table.Rows;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Plan;
import io.sapwood.mirror.translate.Plan.Part;
import io.sapwood.mirror.translate.Target;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.str.StringView;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Untyped;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** Runs one plan. A statement is run when its first row is needed, and stays open until the session is closed. */
public final class Execution {
    private final Plan plan;
    private final Target target;
    private final Output out;
    private final Rebuilder rebuilder;
    private final IdentityHashMap<Part, Cursor> cursors = new IdentityHashMap<>();

    /** The turn of the nearest loop. The outermost may have no row. */
    private record Turn(
            List<@Nullable Object> keys, @Nullable Rows row) {}

    private interface Atoms {
        void add(AtomicValue value) throws XPathException;
    }

    /** How many constructed elements are open. */
    private int depth;

    public Execution(Plan plan, Target target, Output out) {
        this.plan = plan;
        this.target = target;
        this.out = out;
        rebuilder = new Rebuilder(target.session(), target.paths());
    }

    public void run() throws XPathException, IOException {
        for (Plan.Check check : plan.checks()) {
            Sql suspicion = check.suspicion();
            Optional<String> culprit =
                    suspicion == null || first(suspicion).isPresent() ? first(check.statement()) : Optional.empty();
            if (culprit.isPresent()) {
                throw check.error().apply(culprit.get());
            }
        }
        write(plan.root(), new Turn(List.of(), null), this::append);
    }

    /** {@code plan} as a tree of statements with the rows read of each, and {@code sql} as their text. */
    public ObjectNode explain() {
        List<Sql> statements = new ArrayList<>();
        ObjectNode root = Json.object().put("operator", "query").put("detail", "in SQL");
        ArrayNode children = root.putArray("children");
        explain(plan.root(), children, statements);
        plan.checks().forEach(check -> describe("check", check.statement(), children, statements));
        ObjectNode explanation = Json.object().set("plan", root);
        return explanation.put("sql", statements.stream().map(Execution::show).collect(Collectors.joining("\n\n")));
    }

    private Optional<String> first(Sql statement) {
        return target.session().first(Sql.of("%s fetch first 1 row only", statement), row -> row.string(0));
    }

    private void write(List<Part> parts, Turn turn, Atoms atoms) throws XPathException, IOException {
        for (Part part : parts) {
            write(part, turn, atoms);
        }
    }

    private void write(Part part, Turn turn, Atoms atoms) throws XPathException, IOException {
        if (part instanceof Plan.Loop loop) {
            if (loop.statement() == null) {
                write(loop.parts(), turn, atoms);
                return;
            }
            for (Cursor cursor = cursor(loop, loop.statement(), loop.keys());
                    cursor.isAt(turn.keys());
                    cursor.advance()) {
                write(loop.parts(), new Turn(cursor.keys(), cursor.row()), atoms);
            }
        } else if (part instanceof Plan.Subtrees subtrees) {
            for (Cursor cursor = cursor(subtrees, subtrees.statement(), subtrees.keys()); cursor.isAt(turn.keys()); ) {
                if (depth == 0) {
                    rebuilder.item(cursor, out);
                } else {
                    rebuilder.replay(cursor, new Markup.Copied(out.events()));
                }
            }
        } else if (part instanceof Plan.Element element) {
            Outputter events = out.events();
            events.startElement(element.name(), Untyped.getInstance(), Loc.NONE, ReceiverOption.NONE);
            events.namespaces(element.namespaces(), ReceiverOption.NONE);
            depth++;
            write(element.parts(), turn, atoms);
            depth--;
            events.endElement();
        } else if (part instanceof Plan.Leaf leaf) {
            write(leaf, turn);
        } else {
            atoms.add(atom(part, turn));
        }
    }

    private void write(Plan.Leaf leaf, Turn turn) throws XPathException, IOException {
        StringBuilder value = new StringBuilder();
        boolean any = false;
        for (List<Part> piece : leaf.pieces()) {
            int[] items = {0};
            write(piece, turn, atom -> {
                JdkCalls.append(value.append(items[0]++ == 0 ? "" : " "), atom.getStringValue());
            });
            any |= items[0] > 0;
        }
        if (leaf.name() != null) {
            out.events()
                    .attribute(
                            leaf.name(),
                            BuiltInAtomicType.UNTYPED_ATOMIC,
                            value.toString(),
                            Loc.NONE,
                            ReceiverOption.NONE);
        } else if (any) {
            out.events().characters(StringView.of(value.toString()), Loc.NONE, ReceiverOption.NONE);
        }
    }

    private AtomicValue atom(Part part, Turn turn) {
        if (part instanceof Plan.Constant constant) {
            return constant.value();
        }
        Rows row = requireNonNull(turn.row());
        if (part instanceof Plan.NodeValue node) {
            String value = row.string(node.index());
            return switch (target.paths().kind((int) row.number(node.index() + 1))) {
                case COMMENT, PROCESSING_INSTRUCTION -> new StringValue(value);
                default -> StringValue.makeUntypedAtomic(StringView.of(value));
            };
        }
        Object value = row.object(((Plan.Column) part).index());
        return value instanceof Number count
                ? new Int64Value(count.longValue())
                : value instanceof Boolean truth ? BooleanValue.get(truth) : new StringValue(String.valueOf(value));
    }

    private void append(AtomicValue value) throws XPathException {
        out.events().append(value);
    }

    private Cursor cursor(Part part, Sql statement, int keys) {
        return cursors.computeIfAbsent(part, absent -> new Cursor(target.session().stream(statement), keys));
    }

    private void explain(Part part, ArrayNode siblings, List<Sql> statements) {
        Sql statement = part instanceof Plan.Loop loop
                ? loop.statement()
                : part instanceof Plan.Subtrees nodes ? nodes.statement() : null;
        ArrayNode children = siblings;
        if (statement != null) {
            Cursor cursor = cursors.get(part);
            children = describe(part instanceof Plan.Loop ? "loop" : "subtrees", statement, siblings, statements)
                    .put("actualRows", cursor == null ? 0 : cursor.passed())
                    .putArray("children");
        }
        for (Part inner : part.parts()) {
            explain(inner, children, statements);
        }
    }

    private static ObjectNode describe(String operator, Sql statement, ArrayNode siblings, List<Sql> statements) {
        statements.add(statement);
        return siblings.addObject().put("operator", operator).put("detail", "statement " + statements.size());
    }

    /** The parameters follow in a comment, as JSON, which has no line break in it. */
    private static String show(Sql statement) {
        return statement.text() + ";"
                + (statement.parameters().isEmpty()
                        ? ""
                        : "\n-- parameters: " + Json.MAPPER.valueToTree(statement.parameters()));
    }
}
