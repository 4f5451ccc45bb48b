package io.sapwood.mirror.run;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.Output;
import io.sapwood.engine.plan.Leaf;
import io.sapwood.engine.plan.Plan;
import io.sapwood.mirror.table.Rows;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Script;
import io.sapwood.mirror.translate.Script.Part;
import io.sapwood.mirror.translate.Target;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import net.sf.saxon.Controller;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.str.StringView;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Untyped;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.SequenceExtent;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** Runs one script. A statement is run when its first row is needed, and stays open until the session is closed. */
public final class ScriptRun {
    private final Script script;
    private final Target target;
    private final Controller controller;
    private final Output out;
    private final Rebuilder rebuilder;
    private final IdentityHashMap<Part, RowCursor> cursors = new IdentityHashMap<>();
    private final IdentityHashMap<Part, Leaf.Caller> callers = new IdentityHashMap<>();

    /** The turn of the nearest loop. The outermost may have no row. */
    private record Turn(
            List<@Nullable Object> keys, @Nullable Rows row) {}

    private interface Atoms {
        void add(Item value) throws XPathException;
    }

    /** How many constructed elements are open. */
    private int depth;

    public ScriptRun(Script script, Target target, Controller controller, Output out) {
        this.controller = controller;
        this.script = script;
        this.target = target;
        this.out = out;
        rebuilder = new Rebuilder(target.session(), target.paths());
    }

    public void run() throws XPathException, IOException {
        for (Script.Check check : script.checks()) {
            Sql suspicion = check.suspicion();
            Optional<String> culprit =
                    suspicion == null || first(suspicion).isPresent() ? first(check.statement()) : Optional.empty();
            if (culprit.isPresent()) {
                throw check.error().apply(culprit.get());
            }
        }
        write(script.root(), new Turn(List.of(), null), this::append);
    }

    /** {@code plan} as a tree of statements with the rows read of each, and {@code sql} as their text. */
    public ObjectNode explain() {
        List<Sql> statements = new ArrayList<>();
        ObjectNode root = Json.object().put("operator", "query").put("detail", "in SQL");
        ArrayNode children = root.putArray("children");
        explain(script.root(), children, statements);
        script.checks().forEach(check -> describe("check", check.statement(), children, statements));
        ObjectNode explanation = Json.object().set("plan", root);
        return explanation.put("sql", statements.stream().map(ScriptRun::show).collect(Collectors.joining("\n\n")));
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
        if (part instanceof Script.Loop loop) {
            if (loop.statement() == null) {
                write(loop.parts(), turn, atoms);
                return;
            }
            for (RowCursor cursor = cursor(loop, loop.statement(), loop.keys());
                    cursor.isAt(turn.keys());
                    cursor.advance()) {
                write(loop.parts(), new Turn(cursor.keys(), cursor.row()), atoms);
            }
        } else if (part instanceof Script.Subtrees subtrees) {
            for (RowCursor cursor = cursor(subtrees, subtrees.statement(), subtrees.keys());
                    cursor.isAt(turn.keys()); ) {
                if (depth == 0) {
                    rebuilder.item(cursor, out);
                } else {
                    rebuilder.replay(cursor, new Markup.Copied(out.events()));
                }
            }
        } else if (part instanceof Script.Element element) {
            startElement(element.constructor());
            depth++;
            write(element.parts(), turn, atoms);
            depth--;
            out.events().endElement();
        } else if (part instanceof Script.Simple node) {
            write(node, turn);
        } else if (part instanceof Script.Applied call) {
            write(call, turn, atoms);
        } else if (part instanceof Script.Literal literal) {
            SequenceTool.supply(literal.value().iterate(), atoms::add);
        } else {
            atoms.add(atom(part, turn));
        }
    }

    private void startElement(Plan.NewElement element) throws XPathException {
        int options = ReceiverOption.ALL_NAMESPACES | (element.inherits() ? 0 : ReceiverOption.REFUSE_NAMESPACES);
        out.events().startElement(Markup.Copied.nodeName(element.name()), Untyped.getInstance(), Loc.NONE, options);
        for (Map.Entry<String, String> binding : element.namespaces().entrySet()) {
            out.events().namespace(binding.getKey(), NamespaceUri.of(binding.getValue()), ReceiverOption.NONE);
        }
    }

    private void write(Script.Simple node, Turn turn) throws XPathException, IOException {
        GroundedValue value = values(node.parts(), turn);
        if (node.name() != null) {
            out.events()
                    .attribute(
                            Markup.Copied.nodeName(node.name()),
                            BuiltInAtomicType.UNTYPED_ATOMIC,
                            value.getStringValue(),
                            Loc.NONE,
                            ReceiverOption.REJECT_DUPLICATES);
        } else if (value.getLength() > 0) {
            out.events().characters(value.getUnicodeStringValue(), Loc.NONE, ReceiverOption.NONE);
        }
    }

    private void write(Script.Applied call, Turn turn, Atoms atoms) throws XPathException, IOException {
        GroundedValue[] arguments = new GroundedValue[call.arguments().size()];
        for (int at = 0; at < arguments.length; at++) {
            arguments[at] = values(call.arguments().get(at), turn);
        }
        SequenceIterator result = callers.computeIfAbsent(
                        call, absent -> call.function().open(controller))
                .call(arguments);
        SequenceTool.supply(call.atomized() ? Atomizer.getAtomizingIterator(result, false) : result, atoms::add);
    }

    private GroundedValue values(List<Part> parts, Turn turn) throws XPathException, IOException {
        List<Item> values = new ArrayList<>();
        write(parts, turn, values::add);
        return SequenceExtent.makeSequenceExtent(values);
    }

    private AtomicValue atom(Part part, Turn turn) {
        Rows row = requireNonNull(turn.row());
        if (part instanceof Script.NodeValue node) {
            String value = row.string(node.index());
            return switch (target.paths().kind((int) row.number(node.index() + 1))) {
                case COMMENT, PROCESSING_INSTRUCTION -> new StringValue(value);
                default -> StringValue.makeUntypedAtomic(StringView.of(value));
            };
        }
        Script.Column column = (Script.Column) part;
        Object value = requireNonNull(row.object(column.index()));
        return switch (column.type()) {
            case UNTYPED -> StringValue.makeUntypedAtomic(StringView.of((String) value));
            case STRING -> new StringValue((String) value);
            case INTEGER -> new Int64Value(((Number) value).longValue());
            case DECIMAL, DOUBLE -> new DoubleValue(((Number) value).doubleValue());
            case BOOLEAN -> BooleanValue.get((Boolean) value);
        };
    }

    private void append(Item value) throws XPathException {
        out.events().append(value);
    }

    private RowCursor cursor(Part part, Sql statement, int keys) {
        return cursors.computeIfAbsent(part, absent -> new RowCursor(target.session().stream(statement), keys));
    }

    private void explain(Part part, ArrayNode siblings, List<Sql> statements) {
        Sql statement = part instanceof Script.Loop loop
                ? loop.statement()
                : part instanceof Script.Subtrees nodes ? nodes.statement() : null;
        ArrayNode children = siblings;
        if (statement != null) {
            RowCursor cursor = cursors.get(part);
            children = describe(part instanceof Script.Loop ? "loop" : "subtrees", statement, siblings, statements)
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
