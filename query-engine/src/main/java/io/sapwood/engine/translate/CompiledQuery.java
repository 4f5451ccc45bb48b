package io.sapwood.engine.translate;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.engine.execute.Execution;
import io.sapwood.engine.execute.Profile;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.model.json.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.saxon.Controller;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.XPathContextMajor;
import net.sf.saxon.expr.elab.PushEvaluator;
import net.sf.saxon.expr.instruct.Executable;
import net.sf.saxon.expr.instruct.GlobalContextRequirement;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.SlotManager;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.LoopLifter;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.query.DynamicQueryContext;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.s9api.HostLanguage;
import net.sf.saxon.serialize.SerializationProperties;
import net.sf.saxon.sxpath.IndependentContext;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.ManualIterator;
import org.jspecify.annotations.Nullable;

/** A query that is ready to run on any snapshot of any collection, in the sandbox that compiled it. */
public final class CompiledQuery {
    /** A longer query is mostly data. The optimiser's passes over it could take longer than they save. */
    private static final int MAX_PLANNED_EXPRESSIONS = 20_000;

    /**
     * All that a compiled query depends on.
     *
     * @param hasDocument whether the request names a document, which is then the context item
     * @param planned whether to make plans, rather than leave all to Saxon's navigation
     */
    public record Source(
            String text, Map<String, String> namespaces, JsonNode variables, boolean hasDocument, boolean planned) {
        public Source withoutVariables() {
            return new Source(text, namespaces, Json.object(), hasDocument, planned);
        }

        public Source withPlans() {
            return new Source(text, namespaces, variables, hasDocument, true);
        }

        public Source unplanned() {
            return new Source(text, namespaces, variables, hasDocument, false);
        }
    }

    private final Sandbox sandbox;
    private final Executable executable;
    private final SlotManager slots;
    private @Nullable QueryModule module;
    private boolean usesVariables;
    private final List<Plan> plans = new ArrayList<>();
    private boolean updating;
    private boolean ordered;
    private @Nullable Plan simplified;
    private @Nullable Plan main;
    private @Nullable Expression body;
    private @Nullable PushEvaluator pusher;

    private CompiledQuery(Sandbox sandbox, Executable executable, SlotManager slots) {
        this.sandbox = sandbox;
        this.executable = executable;
        this.slots = slots;
    }

    public static CompiledQuery xquery(Sandbox sandbox, Source source) throws XPathException {
        Variables variables = new Variables(source.variables(), source.namespaces());
        long collations = sandbox.otherCollationsResolved();
        Compilation compilation = new Compilation(
                sandbox, source.namespaces(), (expression, module, ownFocus) -> parsed(expression, !ownFocus, source));
        XQueryExpression query = compilation.compile(source.text(), variables);
        CompiledQuery compiled = new CompiledQuery(sandbox, query.getExecutable(), query.getStackFrameMap());
        compiled.module = query.getMainModule();
        compiled.usesVariables = compilation.usesVariables();
        compiled.updating = compilation.isUpdating();
        compiled.ordered = query.getBody().hasSpecialProperty(StaticProperty.ORDERED_NODESET);

        GlobalContextRequirement focus = query.getExecutable().getGlobalContextRequirement();
        compiled.prepare(
                source,
                query.getBody(),
                functionsOf(query),
                variablesOf(query),
                focus != null && focus.getDefaultValue() != null,
                collations == sandbox.otherCollationsResolved());
        return compiled;
    }

    static Set<UserFunction> functionsOf(XQueryExpression query) {
        Set<UserFunction> functions = Collections.newSetFromMap(new IdentityHashMap<>());
        query.getMainModule()
                .getGlobalFunctionLibrary()
                .getFunctionDefinitions()
                .forEach(function -> functions.add(function.getUserFunction()));
        return functions;
    }

    static List<GlobalVariable> variablesOf(XQueryExpression query) {
        return query.getPackageData().getGlobalVariableList().stream()
                .filter(variable -> variable.getBody() != null)
                .toList();
    }

    /** An XPath whose context item is the request's document. */
    public static CompiledQuery xpath(Sandbox sandbox, Source source) throws XPathException {
        source.namespaces().forEach(Compilation::checkBinding);
        Variables given = new Variables(source.variables(), source.namespaces());
        IndependentContext scope = new IndependentContext(sandbox) {
            @Override
            public Expression bindVariable(StructuredQName name) throws XPathException {
                GroundedValue value = given.get(name);
                if (value == null) {
                    throw new XPathException(
                            "The variable $" + name.getDisplayName() + " is not given in \"variables\".", "XPST0008");
                }
                return Literal.makeLiteral(value);
            }
        };
        scope.setBaseURI(Sandbox.BASE_URI);
        scope.setFunctionLibrary(sandbox.functions());
        scope.setWarningHandler((message, location) -> {});
        Sandbox.PREFIXES.forEach(scope::declareNamespace);
        source.namespaces().forEach((prefix, uri) -> scope.declareNamespace(prefix, NamespaceUri.of(uri)));

        Expression expression = parsed(new XPathParser(scope).parse(source.text(), 0, Token.EOF, scope), true, source);
        expression.setRetainedStaticContextThoroughly(scope.makeRetainedStaticContext());
        ExpressionVisitor visitor = ExpressionVisitor.make(scope);
        ContextItemStaticInfo focus = sandbox.makeContextItemStaticInfo(NodeKindTest.DOCUMENT, false);
        expression = expression.simplify().typeCheck(visitor, focus).optimize(visitor, focus);
        expression.setParentExpression(null);
        expression = LoopLifter.process(expression, visitor, focus);
        SlotManager slots = sandbox.makeSlotManager();
        ExpressionTool.allocateSlots(expression, 0, slots);

        Executable executable = new Executable(sandbox);
        executable.setTopLevelPackage(scope.getPackageData());
        executable.setHostLanguage(HostLanguage.XPATH);
        executable.setFunctionLibrary(sandbox.functions());
        CompiledQuery compiled = new CompiledQuery(sandbox, executable, slots);
        compiled.prepare(
                source, expression, Collections.newSetFromMap(new IdentityHashMap<>()), List.of(), false, true);
        return compiled;
    }

    static Expression parsed(Expression expression, boolean unfocused, Source source) {
        WhereClauses.shield(expression);
        return GuardChecks.parsed(QueryRoot.within(expression, unfocused, !source.hasDocument()));
    }

    private void prepare(
            Source source,
            Expression query,
            Set<UserFunction> functions,
            List<GlobalVariable> variables,
            boolean ownFocus,
            boolean byCodePoints) {
        List<Expression> all = Stream.of(
                        Stream.of(query),
                        functions.stream().map(UserFunction::getBody),
                        variables.stream().map(GlobalVariable::getBody))
                .flatMap(bodies -> bodies)
                .toList();
        Expression rest = query;
        if (source.planned()
                && (source.hasDocument() || all.stream().anyMatch(Planner::readsDocuments))
                && all.stream().mapToInt(ExpressionTool::expressionSize).sum() <= MAX_PLANNED_EXPRESSIONS) {
            Planner planner =
                    new Planner(byCodePoints, all.stream().anyMatch(Planner::readsBaseUris), functions, variables);
            List<UserFunction> declared = List.copyOf(functions);
            simplified = planner.body(query, source.hasDocument() && !ownFocus ? new Documents(false, null) : null);
            main = simplified == null ? null : planner.finish(simplified, false);
            rest = main == null ? planner.plan(query) : null;
            declared.forEach(function -> function.setBody(planner.plan(function.getBody())));
            variables.forEach(variable -> variable.setBody(planner.plan(variable.getBody())));
            plans.addAll(planner.plans());
        } else {
            all.forEach(expression -> addInlineFunctions(expression, functions));
        }
        body = rest == null ? null : Expressions.runnable(rest);
        functions.forEach(function ->
                function.setBody(new GuardCheck(Expressions.runnable(function.getBody()), GuardCheck.Watch.NOTHING)));
        functions.forEach(UserFunction::computeEvaluationMode);
        variables.forEach(variable -> variable.setBody(Expressions.runnable(variable.getBody())));
    }

    private static void addInlineFunctions(Expression expression, Set<UserFunction> functions) {
        Expressions.any(expression, part -> {
            UserFunction function = Expressions.inlineFunction(part);
            if (function != null && functions.add(function)) {
                addInlineFunctions(function.getBody(), functions);
            }
            return false;
        });
    }

    /** Whether it serves only the values that its variables had. Those that it declares are given anew to each run. */
    public boolean usesVariables() {
        return usesVariables;
    }

    /** What its prolog says of serialisation. */
    public SerializationProperties output() {
        return executable.getPrimarySerializationProperties();
    }

    /** The functions that it and its modules declare. */
    public List<DeclaredFunction> functions() {
        List<DeclaredFunction> functions = new ArrayList<>();
        requireNonNull(module)
                .getGlobalFunctionLibrary()
                .getFunctionDefinitions()
                .forEach(each -> functions.add(DeclaredFunction.of(each)));
        return functions;
    }

    /** Whether its items are the primitives of updates. */
    public boolean isUpdating() {
        return updating;
    }

    /** Whether Saxon knows that the nodes of its result come once each and in document order. */
    public boolean isOrdered() {
        return ordered;
    }

    /** The plan of the whole body, or null if Saxon evaluates that. */
    public @Nullable Plan main() {
        return main;
    }

    /** The same query with another plan for its body, for one run. */
    public CompiledQuery withMain(Plan replacement) {
        CompiledQuery copy = new CompiledQuery(sandbox, executable, slots);
        copy.module = module;
        copy.ordered = ordered;
        copy.simplified = simplified;
        copy.main = replacement;
        plans.forEach(plan -> copy.plans.add(plan.equals(main) ? replacement : plan));
        return copy;
    }

    /** The same before anything was taken out of its loops. */
    public @Nullable Plan simplified() {
        return simplified;
    }

    /** The main plan, and those inside what Saxon evaluates. */
    public List<Plan> plans() {
        return plans;
    }

    /** The source equals the one that was compiled, but for the values of declared variables. */
    public Execution start(Forest forest, Source source, Profile profile) throws XPathException {
        Controller controller = sandbox.controller(executable);
        sandbox.use(forest);
        StoredTree document = forest.context();
        DynamicQueryContext dynamic = new DynamicQueryContext(sandbox);
        if (module != null && !source.variables().isEmpty()) {
            new Variables(source.variables(), source.namespaces()).supply(module, dynamic);
        }
        if (document != null) {
            dynamic.setContextItem(document.getRootNode());
        }
        dynamic.initializeController(controller);
        return new Execution(forest, controller, profile);
    }

    /** For a query without a {@link #main} plan. Constructed nodes are written without being built. */
    public void push(Execution execution, Outputter out) throws XPathException {
        if (pusher == null) {
            pusher = requireNonNull(body).makeElaborator().elaborateForPush();
        }
        Expression.dispatchTailCall(pusher.processLeavingTail(out, context(execution.controller())));
    }

    public SequenceIterator iterate(Execution execution) throws XPathException {
        return main != null
                ? execution.evaluate(main, Map.of())
                : requireNonNull(body).makeElaborator().elaborateForPull().iterate(context(execution.controller()));
    }

    private XPathContext context(Controller controller) {
        XPathContextMajor context = controller.newXPathContext();
        if (controller.getGlobalContextItem() != null) {
            context.setCurrentIterator(new ManualIterator(controller.getGlobalContextItem()));
        }
        context.openStackFrame(slots);
        return context;
    }
}
