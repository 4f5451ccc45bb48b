package io.sapwood.mirror.translate;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.translate.ParsedQuery;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Paths;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.StringValue;

/** What the parts of the translator share while they work on one query. */
final class Context {
    /** A variable of {@code let} is translated at each use, so a short query could make a statement of any length. */
    private static final int MAX_TABLES = 500;

    private static final int MAX_EXPRESSIONS = 20_000;

    final Target target;
    final Summary summary;
    final Steps steps = new Steps(this);
    final Values values = new Values(this);
    final Conditions conditions = new Conditions(this);
    final List<Plan.Check> checks = new ArrayList<>();

    private final ParsedQuery query;
    private int tables;
    private int expressions;

    Context(ParsedQuery query, Target target) {
        this.query = query;
        this.target = target;
        summary = new Summary(target.paths());
    }

    Dialect dialect() {
        return target.session().dialect();
    }

    /** Every expression is entered through here. */
    Scope.Scoped enter(Expression expression, Scope scope) {
        Guard.check();
        if (++expressions > MAX_EXPRESSIONS) {
            throw tooLarge();
        }
        return scope.resolve(expression);
    }

    Sql alias() {
        if (++tables > MAX_TABLES) {
            throw tooLarge();
        }
        return Sql.of("n%s", Sql.number(tables));
    }

    /** Adds a table for the nodes on some paths, which are all attributes or none. */
    Row join(Select select, Set<Integer> paths) {
        Row row = new Row(alias(), summary.any(paths, Paths.Kind::inStartTag) ? Table.ATTRIBUTES : Table.NODES, paths);
        select.from(row.table().sql(), row.alias()).where(Summary.among(row.path(), paths));
        return row;
    }

    /** The items of a literal or of a variable of the request; nothing for any other expression. */
    Optional<List<AtomicValue>> constant(Expression given, Scope scope) throws XPathException {
        Expression expression = scope.resolve(given).expression();
        GroundedValue value = expression instanceof Literal literal
                ? literal.getGroundedValue()
                : expression instanceof GlobalVariableReference reference
                        ? query.valueOf((GlobalVariable) reference.getBinding())
                        : null;
        if (value == null) {
            return Optional.empty();
        }
        if (value.getLength() > MAX_EXPRESSIONS) {
            throw tooLarge();
        }
        List<AtomicValue> items = new ArrayList<>();
        for (Item item : value.asIterable()) {
            if (!(item instanceof StringValue || item instanceof NumericValue || item instanceof BooleanValue)) {
                throw Grammar.refuse("a value that is no string, number or boolean", expression);
            }
            items.add((AtomicValue) item);
        }
        return Optional.of(items);
    }

    /** The one string that an argument must be, known before the query runs. */
    String constantString(Expression expression, Scope scope, String role) throws XPathException {
        List<AtomicValue> items =
                constant(expression, scope).orElseThrow(() -> Grammar.refuse("a computed " + role, expression));
        if (items.size() != 1 || !(items.get(0) instanceof StringValue)) {
            throw error("XPTY0004", "The " + role + " must be one string.", expression);
        }
        return items.get(0).getStringValue();
    }

    /** A string of the query as a parameter. PostgreSQL cannot take a zero, and no document has one. */
    static Sql bound(String text) {
        if (text.codePoints().anyMatch(code -> code == 0 || Character.getType(code) == Character.SURROGATE)) {
            throw Grammar.refuse("a string with U+0000 or half a surrogate pair", null);
        }
        return Sql.bound(text);
    }

    static XPathException error(String code, String detail, Expression where) {
        return new XPathException(detail, code, where.getLocation());
    }

    private static SapwoodException tooLarge() {
        return ErrorCode.QUERY_TOO_LARGE.error("In SQL the query would have more than " + MAX_TABLES + " tables or "
                + MAX_EXPRESSIONS + " terms. Simplify it, or leave \"engine\" out.");
    }
}
