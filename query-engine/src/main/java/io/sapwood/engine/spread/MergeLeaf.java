package io.sapwood.engine.spread;

import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Leaf;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Call;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.ArithmeticExpression;
import net.sf.saxon.expr.Calculator;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.functions.Sum;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.EmptyIterator;
import net.sf.saxon.tree.iter.ListIterator;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.SequenceExtent;

/** A function of atomic values that no query has written, but that merging needs. */
record MergeLeaf(String name, Body body) implements Leaf {
    private static final Leaf SUM = new MergeLeaf(
            "sum", (arguments, context) -> sum(arguments[0], context).iterate());

    private static final Leaf TOTAL = new MergeLeaf(
            "sum", (arguments, context) -> total(arguments[0], context).iterate());

    private static final Leaf MEAN = new MergeLeaf("mean", (arguments, context) -> {
        AtomicValue count = total(arguments[1], context);
        return count.effectiveBooleanValue()
                ? ArithmeticExpression.compute(total(arguments[0], context), Calculator.DIV, count, context)
                        .iterate()
                : EmptyIterator.getInstance();
    });

    interface Body {
        SequenceIterator call(GroundedValue[] arguments, XPathContext context) throws XPathException;
    }

    static Plan sum(Plan values) {
        return new Call(Builtin.SUM, List.of(values), SUM);
    }

    /** Of the shards' sums. */
    static Plan total(Plan sums) {
        return new Call(Builtin.OTHER, List.of(sums), TOTAL);
    }

    /** Nothing if the counts are all 0. */
    static Plan mean(Plan sums, Plan counts) {
        return new Call(Builtin.OTHER, List.of(sums, counts), MEAN);
    }

    /** A cell of the row with this index. */
    static Plan cell(List<ShardRow> rows, Plan index, int column) {
        return new Call(
                Builtin.OTHER,
                List.of(index),
                new MergeLeaf(
                        "cell",
                        (arguments, context) ->
                                new ListIterator.Of<>(rows.get((int) ((Int64Value) arguments[0].head()).longValue())
                                        .cells()
                                        .get(column))));
    }

    /** A shard without values gives the integer 0, which no duration could be added to. */
    private static AtomicValue total(GroundedValue sums, XPathContext context) throws XPathException {
        List<Item> some = new ArrayList<>();
        sums.asIterable().forEach(some::add);
        some.removeIf(sum -> sum instanceof Int64Value integer && integer.longValue() == 0);
        return sum(SequenceExtent.makeSequenceExtent(some), context);
    }

    private static AtomicValue sum(GroundedValue values, XPathContext context) throws XPathException {
        return values.getLength() == 0 ? Int64Value.ZERO : Sum.total(values.iterate(), context, Loc.NONE);
    }

    @Override
    public Caller open(Controller controller) {
        XPathContext context = controller.newXPathContext();
        return arguments -> body.call(arguments, context);
    }

    @Override
    public boolean createsNodes() {
        return false;
    }

    @Override
    public boolean roams() {
        return false;
    }

    @Override
    public boolean givesNodes() {
        return false;
    }

    @Override
    public String errorCode() {
        return "XPTY0004";
    }

    @Override
    public Location location() {
        return Loc.NONE;
    }

    @Override
    public String describe(List<String> arguments) {
        return name + "(" + String.join(", ", arguments) + ")";
    }
}
