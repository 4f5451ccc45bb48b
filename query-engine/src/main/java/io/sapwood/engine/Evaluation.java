package io.sapwood.engine;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.plan.Planner;
import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredTree;
import java.util.Map;
import java.util.function.Function;
import net.sf.saxon.Controller;
import net.sf.saxon.event.ComplexContentOutputter;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.XPathContextMajor;
import net.sf.saxon.expr.instruct.Executable;
import net.sf.saxon.expr.instruct.SlotManager;
import net.sf.saxon.expr.parser.ContextItemStaticInfo;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.ExpressionVisitor;
import net.sf.saxon.expr.parser.LoopLifter;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.query.DynamicQueryContext;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.s9api.HostLanguage;
import net.sf.saxon.sxpath.IndependentContext;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.ManualIterator;

/**
 * Compiles and evaluates one query over one forest. Compiling takes a fraction of a millisecond, so nothing is kept for
 * the next query, and a plan may hold whatever it learns about its snapshot.
 */
final class Evaluation {
    private final Sandbox sandbox;
    private final Forest forest;
    private final Planner planner;
    private final Map<String, String> namespaces;

    Evaluation(Sandbox sandbox, Forest forest, Planner planner, Map<String, String> namespaces) {
        this.sandbox = sandbox;
        this.forest = forest;
        this.planner = planner;
        this.namespaces = namespaces;
    }

    /** Pushes the result of an XQuery, so that constructed nodes are written without being built. */
    void xquery(String text, Variables variables, Function<PipelineConfiguration, Receiver> receiver)
            throws XPathException {
        XQueryExpression query = new Compilation(sandbox, namespaces, planner::parsed).compile(text, variables);
        planner.compiled(query);
        DynamicQueryContext dynamic = new DynamicQueryContext(sandbox);
        variables.supply(query.getMainModule(), dynamic);
        StoredTree document = forest.context();
        if (document != null) {
            dynamic.setContextItem(document.getRootNode());
        }
        Controller controller = new Controller(sandbox, query.getExecutable());
        forest.attachTo(controller);
        dynamic.initializeController(controller);
        XPathContext context = context(controller, query.getStackFrameMap());
        Outputter out = new ComplexContentOutputter(receiver.apply(controller.makePipelineConfiguration()));
        out.open();
        Expression.dispatchTailCall(
                query.getExpression().makeElaborator().elaborateForPush().processLeavingTail(out, context));
    }

    /** Evaluates an XPath with the forest's document as the context item. */
    SequenceIterator xpath(String text) throws XPathException {
        namespaces.forEach(Compilation::checkBinding);
        IndependentContext scope = new IndependentContext(sandbox);
        scope.setBaseURI(Sandbox.BASE_URI);
        scope.setFunctionLibrary(sandbox.functions());
        scope.setWarningHandler((message, location) -> {});
        Sandbox.PREFIXES.forEach(scope::declareNamespace);
        namespaces.forEach((prefix, uri) -> scope.declareNamespace(prefix, NamespaceUri.of(uri)));

        Expression expression = new XPathParser(scope).parse(text, 0, Token.EOF, scope);
        expression = planner.parsed(expression, scope, false);
        expression.setRetainedStaticContextThoroughly(scope.makeRetainedStaticContext());
        ExpressionVisitor visitor = ExpressionVisitor.make(scope);
        ContextItemStaticInfo focus = sandbox.makeContextItemStaticInfo(NodeKindTest.DOCUMENT, false);
        expression = expression.simplify().typeCheck(visitor, focus).optimize(visitor, focus);
        expression.setParentExpression(null);
        expression = LoopLifter.process(expression, visitor, focus);
        SlotManager slots = sandbox.makeSlotManager();
        ExpressionTool.allocateSlots(expression, 0, slots);
        expression = planner.compiled(expression);

        Executable executable = new Executable(sandbox);
        executable.setTopLevelPackage(scope.getPackageData());
        executable.setHostLanguage(HostLanguage.XPATH);
        executable.setFunctionLibrary(sandbox.functions());
        Controller controller = new Controller(sandbox, executable);
        forest.attachTo(controller);
        controller.setGlobalContextItem(requireNonNull(forest.context()).getRootNode());
        return expression.makeElaborator().elaborateForPull().iterate(context(controller, slots));
    }

    private static XPathContext context(Controller controller, SlotManager slots) {
        XPathContextMajor context = controller.newXPathContext();
        if (controller.getGlobalContextItem() != null) {
            context.setCurrentIterator(new ManualIterator(controller.getGlobalContextItem()));
        }
        context.openStackFrame(slots);
        return context;
    }
}
