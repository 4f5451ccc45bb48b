package io.sapwood.engine.translate;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.update.UpdateFunction;
import io.sapwood.engine.update.UpdateFunction.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.QuantifiedExpression;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.TryCatch;
import net.sf.saxon.expr.UserFunctionCall;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.expr.instruct.GlobalContextRequirement;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.Annotation;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.trans.SymbolicName;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * Checks that updating expressions stand only where the standard allows them, in a module as it was written. From then on
 * they are ordinary expressions, whose primitives can reach nothing but the end of the query or of a {@code modify}.
 */
final class UpdateRules {
    private enum Category {
        SIMPLE,
        UPDATING,
        /** Gives nothing, so it may stand among either. */
        VACUOUS
    }

    private final QueryModule module;

    UpdateRules(QueryModule module) {
        this.module = module;
    }

    /** Checks the functions and variables, and has Saxon forget which functions update. */
    void checkProlog() throws XPathException {
        for (XQueryFunction function : module.getLocalFunctionLibrary().getFunctionDefinitions()) {
            if (isUpdating(function)) {
                requireUpdating(function.getBody(), "The body of an updating function");
                function.setUpdating(false);
            } else if (category(function.getBody()) == Category.UPDATING) {
                throw misplaced(function.getBody(), "A function that updates must be declared \"updating\".");
            }
        }
        for (Iterator<GlobalVariable> variables = module.getModuleVariables(); variables.hasNext(); ) {
            requireSimple(variables.next().getBody());
        }
        GlobalContextRequirement focus = module.getExecutable().getGlobalContextRequirement();
        requireSimple(focus == null ? null : focus.getDefaultValue());
    }

    boolean isUpdating(Expression body) throws XPathException {
        return category(body) == Category.UPDATING;
    }

    private Category category(Expression expression) throws XPathException {
        Guard.check();
        if (expression instanceof TupleExpression) {
            return Category.SIMPLE;
        }
        UpdateFunction update = updateFunction(expression);
        if (update != null) {
            update.admit(module.isPreserveNamespaces(), module.isInheritNamespaces());
            if (update.kind() == Kind.MODIFY) {
                requireUpdating(((SystemFunctionCall) expression).getArg(1), "A modify clause");
                return Category.SIMPLE;
            }
        }
        List<Expression> branches = branches(expression);
        Set<Expression> free = Collections.newSetFromMap(new IdentityHashMap<>());
        free.addAll(branches);
        for (Operand operand : expression.operands()) {
            if (!free.contains(operand.getChildExpression())) {
                requireSimple(operand.getChildExpression());
            }
        }
        checkFunctionItem(expression);
        if (!branches.isEmpty()) {
            return common(branches);
        } else if (update != null ? update.kind().isUpdating() : callsUpdating(expression)) {
            return Category.UPDATING;
        }
        return Literal.isEmptySequence(expression)
                        || Expressions.function(expression).equals("error")
                ? Category.VACUOUS
                : Category.SIMPLE;
    }

    /** The operands whose values are the expression's own. */
    private static List<Expression> branches(Expression expression) {
        if (expression instanceof Block || expression instanceof TryCatch) {
            List<Expression> all = new ArrayList<>();
            expression.operands().forEach(operand -> all.add(operand.getChildExpression()));
            return all;
        } else if (expression instanceof Choose choose) {
            return IntStream.range(0, choose.size()).mapToObj(choose::getAction).toList();
        } else if (expression instanceof FLWORExpression flwor) {
            return List.of(flwor.getReturnClause());
        } else if (expression instanceof ForEach map) {
            return List.of(map.getAction());
        }
        // The return clause of copy is no branch.
        return expression instanceof Assignation binder
                        && !(binder instanceof QuantifiedExpression)
                        && !isCall(binder.getSequence(), Kind.MODIFY)
                ? List.of(binder.getAction())
                : List.of();
    }

    private Category common(List<Expression> branches) throws XPathException {
        Category common = Category.VACUOUS;
        for (Expression branch : branches) {
            Category category = category(branch);
            if (category != Category.VACUOUS && common != Category.VACUOUS && category != common) {
                throw misplaced(
                        branch,
                        "Updates and values cannot be mixed. To give a value from an update, use sapwood:output(…).");
            }
            common = category == Category.VACUOUS ? common : category;
        }
        return common;
    }

    private void checkFunctionItem(Expression expression) throws XPathException {
        UserFunction inline = Expressions.inlineFunction(expression);
        if (inline != null) {
            requireSimple(inline.getBody());
        } else if (expression instanceof UserFunctionReference reference
                && reference.getSymbolicName() instanceof SymbolicName.F name
                && isUpdating(declaration(name.getComponentName(), name.getArity()))) {
            throw misplaced(expression, "An updating function can only be called by its name.");
        }
    }

    private boolean callsUpdating(Expression expression) {
        return expression instanceof UserFunctionCall call
                && isUpdating(declaration(call.getFunctionName(), call.getArity()));
    }

    private @Nullable XQueryFunction declaration(StructuredQName name, int arity) {
        return module.getTopLevelModule().getGlobalFunctionLibrary().getDeclaration(name, arity);
    }

    private static boolean isUpdating(@Nullable XQueryFunction function) {
        return function != null && function.hasAnnotation(Annotation.UPDATING);
    }

    private void requireSimple(@Nullable Expression expression) throws XPathException {
        if (expression != null && category(expression) == Category.UPDATING) {
            throw misplaced(expression, "An update cannot stand where a value is needed.");
        }
    }

    private void requireUpdating(Expression expression, String what) throws XPathException {
        if (category(expression) == Category.SIMPLE) {
            throw staticError(what + " must update, or be ().", "XUST0002", expression);
        }
    }

    private static boolean isCall(Expression expression, Kind kind) {
        UpdateFunction function = updateFunction(expression);
        return function != null && function.kind() == kind;
    }

    private static @Nullable UpdateFunction updateFunction(Expression expression) {
        return expression instanceof SystemFunctionCall call
                        && call.getTargetFunction() instanceof UpdateFunction function
                ? function
                : null;
    }

    private static XPathException misplaced(Expression expression, String detail) {
        return staticError(detail, "XUST0001", expression);
    }

    private static XPathException staticError(String detail, String code, Expression at) {
        return new XPathException(detail, code, at.getLocation()).asStaticError();
    }
}
