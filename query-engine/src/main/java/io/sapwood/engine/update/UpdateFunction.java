package io.sapwood.engine.update;

import java.util.EnumSet;
import java.util.Locale;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.parser.RetainedStaticContext;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.pattern.AnyNodeTest;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.ObjectValue;
import org.jspecify.annotations.Nullable;

/**
 * An updating expression, or a step of {@code copy}, as a function of its operands. So Saxon and the planner treat it as
 * they do any call.
 */
public final class UpdateFunction extends SystemFunction {
    /** What a function does. The first three are called by name, and the others stand for syntax. */
    public enum Kind {
        PUT,
        DELETE_DOCUMENT,
        OUTPUT,
        INSERT_INTO,
        INSERT_FIRST,
        INSERT_LAST,
        INSERT_BEFORE,
        INSERT_AFTER,
        DELETE,
        REPLACE,
        REPLACE_VALUE,
        RENAME,
        /** Gives the first operand of {@code put}, whose fault counts before any of the second. */
        STORABLE,
        /** Gives a copy of its one operand. */
        COPY,
        /** Takes copies and their updates, and gives one array of the updated copies. */
        MODIFY;

        public boolean isUpdating() {
            return compareTo(STORABLE) < 0;
        }
    }

    private static final Syntax SYNTAX = new Syntax();

    private final Kind kind;

    /** Null until the call is known to stand where it may. A function item never gets one. */
    private @Nullable CopyMode mode;

    private UpdateFunction(Kind kind) {
        this.kind = kind;
    }

    /** Describes a function of this kind, but for its name and the types of its parameters. */
    public static BuiltInFunctionSet.Entry define(BuiltInFunctionSet.Entry entry, Kind kind) {
        // Saxon would drop a variable that has exactly one item and is not used, and with it the errors of modify.
        return entry.populate(
                () -> new UpdateFunction(kind),
                kind == Kind.COPY || kind == Kind.STORABLE ? AnyNodeTest.getInstance() : AnyItemType.getInstance(),
                BuiltInFunctionSet.OPT,
                BuiltInFunctionSet.LATE
                        | (kind == Kind.RENAME ? BuiltInFunctionSet.NS : 0)
                        | (kind.isUpdating() ? 0 : BuiltInFunctionSet.NEW));
    }

    /** The function that stands for some syntax. */
    public static SystemFunction of(Kind kind, RetainedStaticContext context) {
        BuiltInFunctionSet.Entry details = SYNTAX.getFunctionDetails(Syntax.name(kind), Syntax.arity(kind));
        details.ensurePopulated();
        SystemFunction function = new UpdateFunction(kind);
        function.setDetails(details);
        function.setArity(Syntax.arity(kind));
        function.setRetainedStaticContext(context);
        return function;
    }

    public Kind kind() {
        return kind;
    }

    /** Lets the function be called, under its module's {@code copy-namespaces}. */
    public void admit(boolean preservesNamespaces, boolean inheritsNamespaces) {
        mode = new CopyMode(preservesNamespaces, inheritsNamespaces);
    }

    @Override
    public Expression makeFunctionCall(Expression... operands) {
        if (kind != Kind.PUT) {
            return super.makeFunctionCall(operands);
        }
        return super.makeFunctionCall(
                of(Kind.STORABLE, getRetainedStaticContext()).makeFunctionCall(operands[0]), operands[1]);
    }

    @Override
    public int getSpecialProperties(Expression[] arguments) {
        return kind.isUpdating() ? StaticProperty.NO_NODES_NEWLY_CREATED : 0;
    }

    @Override
    public Sequence call(XPathContext context, Sequence[] operands) throws XPathException {
        CopyMode copying = mode;
        if (copying == null) {
            throw new XPathException(
                    getDescription() + " is an updating function. Only an updating query can call it, and by its name.",
                    "XUDY0038");
        }
        return switch (kind) {
            case STORABLE -> Primitives.storable(operands[0]);
            case COPY -> Rewriter.copy(Primitives.source(operands[0]), copying, context);
            case MODIFY -> Transform.modify(operands[0], operands[1], copying, context);
            case PUT -> item(new Primitive.Put(Primitives.storable(operands[0]), Primitives.documentName(operands[1])));
            case DELETE_DOCUMENT -> item(new Primitive.DeleteDocument(Primitives.documentName(operands[0])));
            case OUTPUT -> item(new Primitive.Output(operands[0].materialize()));
            case INSERT_INTO -> insert(Primitive.Place.INTO, operands, copying);
            case INSERT_FIRST -> insert(Primitive.Place.FIRST, operands, copying);
            case INSERT_LAST -> insert(Primitive.Place.LAST, operands, copying);
            case INSERT_BEFORE -> insert(Primitive.Place.BEFORE, operands, copying);
            case INSERT_AFTER -> insert(Primitive.Place.AFTER, operands, copying);
            case DELETE -> item(Primitives.delete(operands[0]));
            case REPLACE -> item(Primitives.replace(operands[0], Content.of(operands[1], copying)));
            case REPLACE_VALUE -> item(Primitives.replaceValue(operands[0], operands[1]));
            case RENAME -> item(Primitives.rename(operands[0], operands[1], getRetainedStaticContext()));
        };
    }

    private static Item insert(Primitive.Place place, Sequence[] operands, CopyMode mode) throws XPathException {
        return item(Primitives.insert(Content.of(operands[0], mode), place, operands[1]));
    }

    private static Item item(Primitive primitive) {
        return new ObjectValue<>(primitive);
    }

    /** In no query's library. */
    private static final class Syntax extends BuiltInFunctionSet {
        Syntax() {
            for (Kind kind : EnumSet.range(Kind.INSERT_INTO, Kind.MODIFY)) {
                ItemType second = kind == Kind.REPLACE_VALUE || kind == Kind.RENAME
                        ? BuiltInAtomicType.ANY_ATOMIC
                        : AnyItemType.getInstance();
                register(name(kind), arity(kind), entry -> {
                    define(entry, kind).arg(0, AnyItemType.getInstance(), STAR | NAV, null);
                    return arity(kind) == 1 ? entry : entry.arg(1, second, STAR | NAV, null);
                });
            }
        }

        static String name(Kind kind) {
            return kind.name().toLowerCase(Locale.ROOT).replace('_', '-');
        }

        static int arity(Kind kind) {
            return kind == Kind.DELETE || kind == Kind.STORABLE || kind == Kind.COPY ? 1 : 2;
        }

        @Override
        public NamespaceUri getNamespace() {
            return NamespaceUri.of("urn:sapwood:update");
        }

        @Override
        public String getConventionalPrefix() {
            return "upd";
        }
    }
}
