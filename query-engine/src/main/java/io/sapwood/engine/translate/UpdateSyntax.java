package io.sapwood.engine.translate;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.update.UpdateFunction;
import io.sapwood.engine.update.UpdateFunction.Kind;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.ForExpression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.TreatExpression;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.expr.parser.ParserExtension;
import net.sf.saxon.expr.parser.RetainedStaticContext;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.Tokenizer;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.ma.arrays.ArrayFunctionSet;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.Annotation;
import net.sf.saxon.query.AnnotationList;
import net.sf.saxon.query.XQueryParser;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/**
 * Parses the grammar of the XQuery Update Facility, whose keywords Saxon's tokenizer knows, into calls of {@link
 * UpdateFunction}s. For one module.
 *
 * <pre>
 * copy $a := A modify U return R   is   for $a in copy(A), $all in modify($a, U) let $a := $all(1) return R
 * N transform with { U }           is   N ! (copy $a := . modify $a ! (U) return $a)
 * </pre>
 */
final class UpdateSyntax extends ParserExtension {
    private static final SequenceType NODE = SequenceType.SINGLE_NODE;

    private final XQueryParser parser;
    private boolean revalidationDeclared;
    private int variables;

    UpdateSyntax(XQueryParser parser) {
        this.parser = parser;
    }

    @Override
    public void parseRevalidationDeclaration(XQueryParser unused) throws XPathException {
        if (revalidationDeclared) {
            parser.grumble("Revalidation is declared twice", "XUST0003");
        }
        revalidationDeclared = true;
        parser.nextToken();
        parser.expect(Token.NAME);
        String mode = tokens().currentTokenValue;
        if (!mode.equals("skip")) {
            parser.grumble(
                    "Stored documents have no types, so the only revalidation is \"skip\"",
                    mode.equals("strict") || mode.equals("lax") ? "XUST0026" : "XPST0003");
        }
        parser.nextToken();
    }

    @Override
    public void parseUpdatingFunctionDeclaration(XQueryParser unused) throws XPathException {
        parser.parseFunctionDeclaration(AnnotationList.singleton(new Annotation(Annotation.UPDATING)));
    }

    @Override
    protected @Nullable Expression parseExtendedExprSingle(XPathParser unused) throws XPathException {
        int offset = tokens().currentTokenStartOffset;
        return switch (tokens().currentToken) {
            case Token.INSERT_NODE -> insert(offset);
            case Token.DELETE_NODE -> call(Kind.DELETE, offset, operand());
            case Token.REPLACE_NODE -> call(Kind.REPLACE, offset, operand(), operandAfter(Token.WITH));
            case Token.REPLACE_VALUE -> call(Kind.REPLACE_VALUE, offset, operand(), operandAfter(Token.WITH));
            case Token.RENAME_NODE -> call(Kind.RENAME, offset, operand(), operandAfter(Token.AS));
            case Token.COPY -> copy(offset);
            default -> null;
        };
    }

    /** The expression, with any {@code transform with} that follows it. */
    Expression transformed(Expression nodes) throws XPathException {
        Tokenizer tokens = tokens();
        int offset = tokens.currentTokenStartOffset;
        if (tokens.currentToken != Token.NAME || !tokens.currentTokenValue.equals("transform")) {
            return nodes;
        }
        parser.nextToken();
        parser.expect(Token.WITH);
        parser.nextToken();
        parser.expect(Token.LCURLY);
        parser.nextToken();
        Expression updates =
                tokens.currentToken == Token.RCURLY ? Literal.makeEmptySequence() : parser.parseExpression();
        parser.expect(Token.RCURLY);
        tokens.lookAhead();
        parser.nextToken();

        Assignation copy = bind(
                new ForExpression(),
                hiddenName(),
                call(Kind.COPY, offset, at(new ContextItemExpression(), offset)),
                offset);
        Expression modified = call(Kind.MODIFY, offset, use(copy), at(new ForEach(use(copy), updates), offset));
        Assignation all = bind(new ForExpression(), hiddenName(), modified, offset);
        copy.setAction(all);
        all.setAction(member(all, 0, offset));
        return at(new ForEach(nodes, copy), offset);
    }

    private Expression insert(int offset) throws XPathException {
        Expression source = operand();
        boolean positioned = tokens().currentToken == Token.AS;
        if (positioned) {
            parser.nextToken();
        }
        Kind kind = switch (tokens().currentToken) {
            case Token.FIRST_INTO -> Kind.INSERT_FIRST;
            case Token.LAST_INTO -> Kind.INSERT_LAST;
            case Token.INTO -> Kind.INSERT_INTO;
            case Token.BEFORE -> Kind.INSERT_BEFORE;
            case Token.AFTER -> Kind.INSERT_AFTER;
            default -> null;
        };
        if (kind == null || positioned != (kind == Kind.INSERT_FIRST || kind == Kind.INSERT_LAST)) {
            parser.grumble("Expected \"into\", \"as first into\", \"as last into\", \"before\" or \"after\"");
        }
        return call(requireNonNull(kind), offset, source, operand());
    }

    private Expression copy(int offset) throws XPathException {
        List<Assignation> copies = new ArrayList<>();
        do {
            parser.nextToken();
            parser.expect(Token.DOLLAR);
            int place = tokens().currentTokenStartOffset;
            StructuredQName name = parser.parseVariableName();
            copies.add(bind(new ForExpression(), name, call(Kind.COPY, place, operandAfter(Token.ASSIGN)), place));
            parser.declareRangeVariable(copies.get(copies.size() - 1));
        } while (tokens().currentToken == Token.COMMA);
        Expression updates = operandAfter(Token.MODIFY);
        copies.forEach(copy -> parser.undeclareRangeVariable());

        Expression originals = at(Block.makeBlock(copies.stream().map(this::use).toList()), offset);
        Assignation all =
                bind(new ForExpression(), hiddenName(), call(Kind.MODIFY, offset, originals, updates), offset);
        List<Assignation> chain = new ArrayList<>(copies);
        chain.add(all);
        for (int at = 0; at < copies.size(); at++) {
            chain.add(bind(new LetExpression(), copies.get(at).getVariableQName(), member(all, at, offset), offset));
            parser.declareRangeVariable(chain.get(chain.size() - 1));
        }
        Expression result = operandAfter(Token.RETURN);
        copies.forEach(copy -> parser.undeclareRangeVariable());
        for (int at = chain.size() - 1; at >= 0; at--) {
            chain.get(at).setAction(result);
            result = chain.get(at);
        }
        return result;
    }

    private Expression member(Assignation array, int index, int offset) throws XPathException {
        SystemFunction get = ArrayFunctionSet.getInstance(31).makeFunction("get", 2);
        get.setRetainedStaticContext(parser.getStaticContext().makeRetainedStaticContext());
        Expression member =
                get.makeFunctionCall(use(array), Literal.makeLiteral(Int64Value.makeIntegerValue(index + 1L)));
        return at(TreatExpression.make(at(member, offset), NODE), offset);
    }

    private Assignation bind(Assignation binder, StructuredQName name, Expression value, int offset) {
        binder.setVariableQName(name);
        binder.setRequiredType(SequenceType.SINGLE_ITEM);
        binder.setSequence(value);
        return at(binder, offset);
    }

    private Expression use(Assignation binder) {
        return Expressions.placed(new LocalVariableReference(binder), binder);
    }

    private StructuredQName hiddenName() {
        return new StructuredQName("vv", NamespaceUri.SAXON_GENERATED_VARIABLE, "copy" + variables++);
    }

    /** The expression after the current token. */
    private Expression operand() throws XPathException {
        parser.nextToken();
        return parser.parseExprSingle();
    }

    private Expression operandAfter(int keyword) throws XPathException {
        parser.expect(keyword);
        return operand();
    }

    private Expression call(Kind kind, int offset, Expression... operands) {
        RetainedStaticContext context = parser.getStaticContext().makeRetainedStaticContext();
        return at(UpdateFunction.of(kind, context).makeFunctionCall(operands), offset);
    }

    private <T extends Expression> T at(T expression, int offset) {
        parser.setLocation(expression, offset);
        return expression;
    }

    private Tokenizer tokens() {
        return parser.getTokenizer();
    }
}
