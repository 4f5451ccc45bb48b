package io.sapwood.engine.translate;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.guard.Stopped;
import io.sapwood.model.error.ErrorCode;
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
import net.sf.saxon.tree.iter.GroundedIterator;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/** Asks the guard whether the query may go on, each time its operand is evaluated. */
final class Checkpoint extends Wrapper {
    /** Growing an array of this many references stays within what the heap keeps in reserve. */
    private static final long MAX_HELD_ITEMS = Guard.MAX_ALLOCATION_BYTES / 4;

    /** What else is watched. */
    enum Watch {
        NOTHING,
        /** The guard is asked for every item. */
        EACH_ITEM,
        /** The items are about to be held in memory, so their number is limited too. */
        HELD_ITEMS,
        /** The items are strings, or about to be joined into one, so their total length is limited too. */
        CHARACTERS
    }

    private final Watch watch;

    Checkpoint(Expression base, Watch watch) {
        super(base);
        this.watch = watch;
    }

    /** For items that are about to be held in memory. */
    static SequenceIterator held(SequenceIterator items) {
        return new Watched(items, Watch.HELD_ITEMS);
    }

    @Override
    PullEvaluator pull() {
        PullEvaluator inner = base().makeElaborator().elaborateForPull();
        return context -> {
            Guard.check();
            SequenceIterator items = inner.iterate(context);
            boolean alreadyHeld = watch == Watch.HELD_ITEMS
                    && items instanceof GroundedIterator grounded
                    && grounded.isActuallyGrounded();
            return watch == Watch.NOTHING || alreadyHeld ? items : new Watched(items, watch);
        };
    }

    @Override
    public Elaborator getElaborator() {
        return watch == Watch.NOTHING ? new Delegating() : super.getElaborator();
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return new Checkpoint(base().copy(rebindings), watch);
    }

    /** Keeps Saxon from evaluating the operand while it compiles. */
    @Override
    public int getIntrinsicDependencies() {
        return StaticProperty.DEPENDS_ON_RUNTIME_ENVIRONMENT;
    }

    private static final class Watched implements SequenceIterator, LastPositionFinder {
        private final SequenceIterator items;
        private final Watch watch;
        private long amount;

        Watched(SequenceIterator items, Watch watch) {
            this.items = items;
            this.watch = watch;
        }

        @Override
        public @Nullable Item next() {
            Guard.check();
            Item item = items.next();
            if (watch == Watch.HELD_ITEMS && ++amount > MAX_HELD_ITEMS) {
                throw new Stopped(
                        ErrorCode.QUERY_TOO_LARGE.error(
                                "The query holds a sequence of more than " + MAX_HELD_ITEMS
                                        + " items. Use it as it comes rather than binding or sorting it, or give the server more memory."));
            } else if (watch == Watch.CHARACTERS && item instanceof AtomicValue value) {
                amount += value.getUnicodeStringValue().estimatedLength() + 1;
                Guard.checkString(amount);
            }
            return item;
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
