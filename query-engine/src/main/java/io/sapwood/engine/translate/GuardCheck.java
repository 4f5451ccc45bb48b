package io.sapwood.engine.translate;

import io.sapwood.engine.guard.Guard;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LastPositionFinder;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.BooleanEvaluator;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.ItemEvaluator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.elab.PushEvaluator;
import net.sf.saxon.expr.elab.SequenceEvaluator;
import net.sf.saxon.expr.elab.UnicodeStringEvaluator;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Asks the guard whether the query may go on, each time its operand is evaluated. */
final class GuardCheck extends Wrapper {
    /** What else is watched. */
    enum Watch {
        NOTHING,
        /** The guard is asked for every item. */
        EACH_ITEM
    }

    private final Watch watch;

    GuardCheck(Expression base, Watch watch) {
        super(base);
        this.watch = watch;
    }

    @Override
    PullEvaluator pull() {
        PullEvaluator inner = base().makeElaborator().elaborateForPull();
        return context -> {
            Guard.check();
            SequenceIterator items = inner.iterate(context);
            return watch == Watch.NOTHING ? items : new Watched(items);
        };
    }

    @Override
    public Elaborator getElaborator() {
        return watch == Watch.NOTHING ? new Delegating() : super.getElaborator();
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new GuardCheck(base().copy(rebindings), watch);
    }

    /** Keeps Saxon from evaluating the operand while it compiles. */
    @Override
    public int getIntrinsicDependencies() {
        return StaticProperty.DEPENDS_ON_RUNTIME_ENVIRONMENT;
    }

    private static final class Watched implements SequenceIterator, LastPositionFinder {
        private final SequenceIterator items;

        Watched(SequenceIterator items) {
            this.items = items;
        }

        @Override
        public @Nullable Item next() {
            Guard.check();
            return items.next();
        }

        @Override
        public boolean supportsGetLength() {
            return SequenceTool.supportsGetLength(items);
        }

        @Override
        public int getLength() {
            return SequenceTool.getLength(items);
        }

        @Override
        public void close() {
            items.close();
        }
    }

    /** Leaves the operand its own way of being evaluated, and its tail calls. */
    private final class Delegating extends Elaborator {
        private final Elaborator inner = base().makeElaborator();

        @Override
        public PullEvaluator elaborateForPull() {
            return pull();
        }

        @Override
        public PushEvaluator elaborateForPush() {
            PushEvaluator push = inner.elaborateForPush();
            return (out, context) -> {
                Guard.check();
                return push.processLeavingTail(out, context);
            };
        }

        @Override
        public ItemEvaluator elaborateForItem() {
            ItemEvaluator item = inner.elaborateForItem();
            return context -> {
                Guard.check();
                return item.eval(context);
            };
        }

        @Override
        public BooleanEvaluator elaborateForBoolean() {
            BooleanEvaluator condition = inner.elaborateForBoolean();
            return context -> {
                Guard.check();
                return condition.eval(context);
            };
        }

        @Override
        public UnicodeStringEvaluator elaborateForUnicodeString(boolean zeroLengthWhenAbsent) {
            UnicodeStringEvaluator string = inner.elaborateForUnicodeString(zeroLengthWhenAbsent);
            return context -> {
                Guard.check();
                return string.eval(context);
            };
        }

        @Override
        public SequenceEvaluator eagerly() {
            return checked(inner.eagerly());
        }

        @Override
        public SequenceEvaluator lazily(boolean repeatable, boolean required) {
            return checked(inner.lazily(repeatable, required));
        }

        private SequenceEvaluator checked(SequenceEvaluator evaluator) {
            return new SequenceEvaluator() {
                @Override
                public Sequence evaluate(XPathContext context) throws XPathException {
                    Guard.check();
                    return evaluator.evaluate(context);
                }
            };
        }
    }
}
