package io.sapwood.engine.translate;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.model.error.ErrorCode;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.instruct.GlobalContextRequirement;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.lib.NamespaceConstant;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.StaticQueryContext;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.query.XQueryParser;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Has Saxon compile one XQuery, with a request's prefixes and variables. */
final class Compilation {
    private final Sandbox sandbox;
    private final Map<String, String> namespaces;
    private final Hook hook;

    /** Saxon reports each static error as it finds it, and may then throw a mere summary. */
    private @Nullable XPathException firstStaticError;

    /** The last outermost expression, which in the end is the query's body. */
    private @Nullable Expression body;

    private boolean updating;
    private boolean usesVariables;

    /** Sees each outermost expression as it was written, and gives what Saxon is to compile in its place. */
    interface Hook {
        /** {@code ownFocus} if the query declares its context item. */
        Expression parsed(Expression expression, QueryModule module, boolean ownFocus);
    }

    Compilation(Sandbox sandbox, Map<String, String> namespaces, Hook hook) {
        this.sandbox = sandbox;
        this.namespaces = namespaces;
        this.hook = hook;
        namespaces.forEach(Compilation::checkBinding);
    }

    XQueryExpression compile(String text, Variables variables) throws XPathException {
        StaticQueryContext scope = sandbox.newStaticQueryContext();
        scope.setBaseURI(Sandbox.BASE_URI);
        Sandbox.PREFIXES.forEach(scope::declareNamespace);
        scope.setModuleURIResolver(sandbox.getModuleURIResolver());
        scope.setErrorReporter(error -> {
            if (firstStaticError == null && !error.isWarning()) {
                firstStaticError = XPathException.fromXmlProcessingError(error);
            }
        });
        namespaces.forEach((prefix, uri) -> scope.declareNamespace(prefix, NamespaceUri.of(uri)));
        QueryModule module = new MainModule(scope, variables);
        sandbox.parseModulesWith(Parser::new);
        try {
            return new Parser(module).makeXQueryExpression(text, module, sandbox);
        } catch (XPathException e) {
            throw firstStaticError == null ? e : firstStaticError;
        }
    }

    /** Whether it has made constants of variables that the query uses without declaring them. */
    boolean usesVariables() {
        return usesVariables;
    }

    /** Whether the query that has been compiled is an updating one. */
    boolean isUpdating() {
        return updating;
    }

    static void checkBinding(String prefix, String uri) {
        if ((!prefix.isEmpty() && !NameChecker.isValidNCName(prefix))
                || prefix.equals("xml") != uri.trim().equals(NamespaceConstant.XML)
                || prefix.equals("xmlns")
                || uri.trim().equals(NamespaceConstant.XMLNS)) {
            throw ErrorCode.BAD_REQUEST.error("The prefix \"" + prefix + "\" cannot be bound to \"" + uri + "\".");
        }
    }

    /** Lets a query use the request's variables without declaring them. */
    private final class MainModule extends QueryModule {
        private final Variables given;
        private final Map<StructuredQName, Expression> forwardReferences = new LinkedHashMap<>();

        MainModule(StaticQueryContext scope, Variables given) throws XPathException {
            super(scope);
            this.given = given;
        }

        @Override
        public Expression bindVariable(StructuredQName name) throws XPathException {
            if (declares(name)) {
                return super.bindVariable(name);
            }
            GroundedValue value = given.get(name);
            if (value != null) {
                usesVariables = true;
                return Literal.makeLiteral(value);
            }
            Expression reference = super.bindVariable(name);
            forwardReferences.putIfAbsent(name, reference);
            return reference;
        }

        /** As Saxon's, but the error has a place. */
        @Override
        public void bindUnboundVariables() throws XPathException {
            for (Map.Entry<StructuredQName, Expression> reference : forwardReferences.entrySet()) {
                if (!declares(reference.getKey())) {
                    throw new XPathException(
                            "The variable $" + reference.getKey().getDisplayName()
                                    + " is neither declared nor given in \"variables\".",
                            "XPST0008",
                            reference.getValue().getLocation());
                }
            }
            super.bindUnboundVariables();
        }

        /** By now every call knows its function, and nothing has been simplified. */
        @Override
        public void fixupGlobalFunctions() throws XPathException {
            for (QueryModule library : getExecutable().getQueryLibraryModules()) {
                new UpdateRules(library).checkProlog();
            }
            UpdateRules rules = new UpdateRules(this);
            rules.checkProlog();
            updating = rules.isUpdating(requireNonNull(body));
            super.fixupGlobalFunctions();
        }

        private boolean declares(StructuredQName name) {
            for (Iterator<GlobalVariable> declared = getModuleVariables(); declared.hasNext(); ) {
                if (declared.next().getVariableQName().equals(name)) {
                    return true;
                }
            }
            return false;
        }
    }

    /** Calls the hook, and knows the syntax of updates. */
    private final class Parser extends XQueryParser {
        private final QueryModule module;
        private final UpdateSyntax updates = new UpdateSyntax(this);
        private int depth;

        Parser(QueryModule module) {
            super(module);
            this.module = module;
            setParserExtension(updates);
        }

        @Override
        public Expression parseExpression() throws XPathException {
            Expression expression = super.parseExpression();
            body = depth == 0 && module.isMainModule() ? expression : body;
            return expression;
        }

        @Override
        protected Expression parseSimpleMappingExpression() throws XPathException {
            return updates.transformed(super.parseSimpleMappingExpression());
        }

        @Override
        protected Expression parseArrowPostfix(Expression operand) throws XPathException {
            return updates.transformed(super.parseArrowPostfix(operand));
        }

        /** What follows a leading slash. Saxon's own takes a {@code !} for a step, and so reads {@code /a ! b/c} as {@code (/a ! b)/c}. */
        @Override
        protected Expression parseRemainingPath(Expression start) throws XPathException {
            int offset = t.currentTokenStartOffset;
            Expression path = new HomogeneityChecker(new SlashExpression(start, parseStepExpression(false)));
            while (t.currentToken == Token.SLASH || t.currentToken == Token.SLASH_SLASH) {
                setLocation(path, offset);
                if (t.currentToken == Token.SLASH_SLASH) {
                    path = new SlashExpression(path, new AxisExpression(AxisInfo.DESCENDANT_OR_SELF, null));
                    setLocation(path, offset);
                }
                nextToken();
                path = new HomogeneityChecker(new SlashExpression(path, parseStepExpression(false)));
            }
            setLocation(path, offset);
            return path;
        }

        @Override
        public Expression parseExprSingle() throws XPathException {
            Guard.check();
            depth++;
            Expression expression;
            try {
                expression = super.parseExprSingle();
            } finally {
                depth--;
            }
            if (depth > 0) {
                return expression;
            }
            GlobalContextRequirement focus = module.getExecutable().getGlobalContextRequirement();
            return hook.parsed(
                    expression, module, module.isMainModule() && focus != null && focus.getDefaultValue() != null);
        }
    }
}
