package io.sapwood.mirror.translate;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.QueryErrors;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.translate.ParsedQuery;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.saxon.expr.AndExpression;
import net.sf.saxon.expr.AtomicSequenceConverter;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.ErrorExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.FunctionCall;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.OrExpression;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.WhereClause;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.FixedAttribute;
import net.sf.saxon.expr.instruct.FixedElement;
import net.sf.saxon.expr.instruct.ParentNodeConstructor;
import net.sf.saxon.expr.instruct.SimpleNodeConstructor;
import net.sf.saxon.expr.instruct.ValueOf;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.lib.NamespaceConstant;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.pattern.DocumentNodeTest;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** What can be translated, and the names by which the rest is refused. */
final class Grammar {
    private static final Set<String> FUNCTIONS = Set.of(
            "boolean",
            "collection",
            "contains",
            "count",
            "doc",
            "empty",
            "ends-with",
            "exists",
            "last",
            "not",
            "position",
            "starts-with",
            "string");

    private static final Set<Integer> AXES = Set.of(
            AxisInfo.CHILD,
            AxisInfo.ATTRIBUTE,
            AxisInfo.DESCENDANT,
            AxisInfo.DESCENDANT_OR_SELF,
            AxisInfo.SELF,
            AxisInfo.PARENT);

    /** Those of which every instance is in the grammar, as far as its operands are. */
    private static final List<Class<? extends Expression>> PLAIN = List.of(
            RootExpression.class,
            ContextItemExpression.class,
            HomogeneityChecker.class,
            SlashExpression.class,
            FilterExpression.class,
            LocalVariableReference.class,
            AndExpression.class,
            OrExpression.class,
            GeneralComparison.class,
            ValueComparison.class,
            Block.class,
            Atomizer.class,
            FixedElement.class);

    /** By Saxon's name for the kind of expression. */
    private static final Map<String, String> NAMES = Map.ofEntries(
            Map.entry("arithmetic", "arithmetic"),
            Map.entry("minus", "arithmetic"),
            Map.entry("choose", "an if expression"),
            Map.entry("switch", "a switch expression"),
            Map.entry("forEach", "the operator !"),
            Map.entry("union", "a union"),
            Map.entry("intersect", "intersect"),
            Map.entry("except", "except"),
            Map.entry("some", "the quantifier some"),
            Map.entry("every", "the quantifier every"),
            Map.entry("range", "a range"),
            Map.entry("cast", "a cast"),
            Map.entry("castable", "castable as"),
            Map.entry("instance", "instance of"),
            Map.entry("treatAs", "treat as"),
            Map.entry("tryCatch", "try and catch"),
            Map.entry("let", "a typeswitch or switch expression"),
            Map.entry("nodeComparison", "a comparison of nodes"),
            Map.entry("xsl:element", "an element with a computed name"),
            Map.entry("xsl:attribute", "an attribute with a computed name"));

    private Grammar() {}

    static SapwoodException refuse(String construct, @Nullable Expression where) {
        Location at = where == null ? Loc.NONE : where.getLocation();
        return QueryErrors.at(
                at,
                ErrorCode.NOT_TRANSLATABLE.error("The SQL engine cannot translate " + construct
                        + ". Rewrite the query without it, or leave \"engine\" out."));
    }

    /** Refuses the first thing that is outside the grammar, whether or not the result depends on it. */
    static void check(ParsedQuery query) {
        QueryModule module = query.module();
        if (module.getLocalFunctionLibrary().getFunctionDefinitions().iterator().hasNext()
                || module.getGlobalFunctionLibrary()
                        .getFunctionDefinitions()
                        .iterator()
                        .hasNext()) {
            throw refuse("a function declaration", null);
        }
        module.getModuleVariables().forEachRemaining(variable -> {
            if (variable.getBody() != null && !(variable.getBody() instanceof ErrorExpression)) {
                throw refuse("a variable that is declared with a value", null);
            }
        });
        if (module.getExecutable().getGlobalContextRequirement() != null) {
            throw refuse("a context item declaration", null);
        }
        if (!NamespaceConstant.CODEPOINT_COLLATION_URI.equals(module.getDefaultCollationName())) {
            throw refuse("a collation", null);
        }
        if (!module.isPreserveNamespaces() || !module.isInheritNamespaces()) {
            throw refuse("a copy-namespaces declaration", null);
        }
        query.expressions().forEach(Grammar::check);
    }

    /** The expression without the check that Saxon puts around a path. */
    static Expression bare(Expression expression) {
        return expression instanceof HomogeneityChecker checker ? bare(checker.getBaseExpression()) : expression;
    }

    /** The local name of the standard function that an expression calls, or else the empty string. */
    static String function(Expression expression) {
        return expression instanceof SystemFunctionCall call
                        && call.getFunctionName().hasURI(NamespaceUri.FN)
                ? call.getFunctionName().getLocalPart()
                : "";
    }

    static boolean isSearch(Expression expression) {
        return expression instanceof SystemFunctionCall call
                && call.getFunctionName().hasURI(requireNonNull(Sandbox.PREFIXES.get("sapwood")));
    }

    static Expression argument(Expression call, int index) {
        return ((SystemFunctionCall) call).getArg(index);
    }

    static List<Expression> operands(Expression expression) {
        List<Expression> operands = new ArrayList<>();
        expression.operands().forEach(operand -> operands.add(operand.getChildExpression()));
        return operands;
    }

    /**
     * The value of a constructed attribute or text as pieces, each a sequence whose items are to be joined by spaces. This
     * undoes the calls that Saxon writes for it.
     */
    static List<Expression> pieces(Expression value) {
        if (function(value).equals("concat")
                && operands(value).stream().anyMatch(operand -> !piece(operand).equals(operand))) {
            return operands(value).stream().map(Grammar::piece).toList();
        }
        return List.of(piece(value));
    }

    private static Expression piece(Expression value) {
        boolean spaced = function(value).equals("string-join")
                && operands(value).size() == 2
                && argument(value, 1) instanceof StringLiteral separator
                && separator.stringify().equals(" ");
        Expression joined = spaced ? argument(value, 0) : value;
        return joined instanceof AtomicSequenceConverter converter ? converter.getBaseExpression() : joined;
    }

    /** The options of a search, which must be written as a map in the call. */
    static Map<String, Expression> options(Expression search) {
        Map<String, Expression> options = new LinkedHashMap<>();
        if (((SystemFunctionCall) search).getArity() > 1) {
            addOptions(argument(search, 1), options);
        }
        return options;
    }

    private static void addOptions(Expression map, Map<String, Expression> options) {
        String call = map instanceof SystemFunctionCall function
                ? function.getFunctionName().getEQName()
                : "";
        String maps = "Q{" + NamespaceUri.MAP_FUNCTIONS + "}";
        if (map instanceof Literal literal && literal.getGroundedValue() instanceof MapItem item) {
            item.keyValuePairs()
                    .forEach(pair -> options.put(pair.key.getStringValue(), Literal.makeLiteral(pair.value)));
        } else if (call.equals(maps + "entry") && argument(map, 0) instanceof StringLiteral key) {
            options.put(key.stringify(), argument(map, 1));
        } else if (call.equals(maps + "merge")) {
            addOptions(argument(map, 0), options);
        } else if (map instanceof Block entries) {
            operands(entries).forEach(entry -> addOptions(entry, options));
        } else if (!Literal.isEmptySequence(map)) {
            throw refuse("options of a search that are not written as a map", map);
        }
    }

    private static void check(Expression expression) {
        Guard.check();
        if (expression instanceof SimpleNodeConstructor leaf && isLeafConstructor(leaf)) {
            pieces(leaf.getSelect()).forEach(Grammar::check);
        } else if (isSearch(expression)) {
            check(argument(expression, 0));
            options(expression).values().forEach(Grammar::check);
        } else {
            Optional<String> construct = foreign(expression);
            if (construct.isPresent()) {
                throw refuse(construct.get(), expression);
            }
            operands(expression).forEach(Grammar::check);
        }
    }

    private static boolean isLeafConstructor(Expression expression) {
        return expression instanceof FixedAttribute || expression instanceof ValueOf;
    }

    private static Optional<String> foreign(Expression expression) {
        if (expression instanceof AxisExpression step) {
            return step.getNodeTest() instanceof DocumentNodeTest
                    ? Optional.of("a test of a document's element")
                    : AXES.contains(step.getAxis())
                            ? Optional.empty()
                            : Optional.of("the axis " + AxisInfo.axisName[step.getAxis()]);
        } else if (expression instanceof FLWORExpression flwor) {
            return flwor.getClauseList().stream()
                    .flatMap(clause -> foreign(clause).stream())
                    .findFirst();
        } else if (expression instanceof Literal
                || expression instanceof GlobalVariableReference
                || PLAIN.stream().anyMatch(type -> type.isInstance(expression))) {
            return Optional.empty();
        } else if (expression instanceof FunctionCall call && call.getFunctionName() != null) {
            boolean collated = call.getArity() > 2 && FUNCTIONS.contains(function(call));
            return FUNCTIONS.contains(function(call)) && !collated
                    ? Optional.empty()
                    : Optional.of(
                            collated
                                    ? "a collation"
                                    : "the function "
                                            + call.getFunctionName()
                                                    .getDisplayName()
                                                    .replaceFirst("^fn:", ""));
        } else if (expression instanceof ParentNodeConstructor || expression instanceof SimpleNodeConstructor) {
            return Optional.of(
                    NAMES.getOrDefault(expression.getExpressionName(), "a constructor of " + expression.getItemType()));
        }
        return Optional.of(
                NAMES.getOrDefault(expression.getExpressionName(), "the expression " + expression.toShortString()));
    }

    private static Optional<String> foreign(Clause clause) {
        if (clause instanceof ForClause each && (each.getPositionVariable() != null || each.isAllowingEmpty())) {
            return Optional.of(each.isAllowingEmpty() ? "allowing empty" : "a positional variable");
        }
        if (Stream.of(clause.getRangeVariables())
                        .anyMatch(variable -> !variable.getRequiredType().equals(SequenceType.ANY_SEQUENCE)
                                && !variable.getRequiredType().equals(SequenceType.SINGLE_ITEM))
                && (clause instanceof ForClause || clause instanceof LetClause)) {
            return Optional.of("the declared type of a variable");
        }
        return clause instanceof ForClause || clause instanceof LetClause || clause instanceof WhereClause
                ? Optional.empty()
                : Optional.of("the clause "
                        + clause.getClauseKey().name().toLowerCase(Locale.ROOT).replace('_', ' '));
    }
}
