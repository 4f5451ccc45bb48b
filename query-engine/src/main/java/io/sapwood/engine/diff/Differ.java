package io.sapwood.engine.diff;

import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Finds where a new document differs from an old one, in one pass over both and in bounded memory.
 *
 * <p>While the two agree they are only compared. Where two siblings differ, the following ones on both sides are hashed and
 * {@linkplain Alignment aligned}, ever more of them until the result is convincing. Hashes only suggest which nodes belong
 * together, and each pair is then compared in full. So a wrong guess makes the difference larger, and never wrong.
 */
public final class Differ {
    private static final int FIRST_WINDOW = 16;

    /** For the windows of all open elements together. */
    private static final int MOST_SIBLINGS = 1 << 17;

    /** Elements of this size are paired by their names and keys, since their siblings may be a long time in coming. */
    private static final int HUGE_NODES = 1 << 14;

    /** An element that differs below this depth is replaced, which bounds the stack. */
    private static final int MOST_LEVELS = 200;

    /** What becomes of an element whose namespace declarations have changed. */
    public enum Redeclared {
        KEPT,
        REPLACED
    }

    private enum Verdict {
        EQUAL,
        /** As far as they were compared. */
        ALIKE,
        DIFFERENT
    }

    private final Walker old;
    private final Walker fresh;
    private final Redeclared redeclared;
    private final Consumer<Divergence> out;
    private int siblingsHeld;

    private Differ(Tape old, Tape fresh, Redeclared redeclared, Consumer<Divergence> out) {
        this.old = new Walker(old);
        this.fresh = new Walker(fresh);
        this.redeclared = redeclared;
        this.out = out;
    }

    /** Reports the divergences in document order. One that replaces the root element holds nothing else. */
    public static void compare(Tape old, Tape fresh, Redeclared redeclared, Consumer<Divergence> out) {
        new Differ(old, fresh, redeclared, out).documents();
    }

    private void documents() {
        children(new Gap(Position.ROOT, 0));
        Gap root = new Gap(Position.ROOT, 0);
        pair(root, old.position(), fresh.position());
        root.close();
        children(new Gap(Position.ROOT, 0));
    }

    private void children(Gap gap) {
        while (gap.goesOnAt(old) && gap.goesOnAt(fresh)) {
            long oldNode = old.position();
            long freshNode = fresh.position();
            Verdict verdict = gap.depth > 0 && old.passShared(fresh) ? Verdict.EQUAL : compare(gap.depth);
            if (verdict == Verdict.EQUAL) {
                gap.closeAt(oldNode, freshNode);
                gap.reopen();
            } else if (verdict == Verdict.ALIKE || areHugeTwins(oldNode, freshNode)) {
                pair(gap, oldNode, freshNode);
            } else {
                old.moveTo(oldNode);
                fresh.moveTo(freshNode);
                realign(gap);
            }
        }
        for (Walker walker : List.of(old, fresh)) {
            while (gap.goesOnAt(walker)) {
                walker.skip();
            }
        }
        gap.close();
    }

    /** Compares the start of two subtrees, and passes them if they are equal. */
    private Verdict compare(int depth) {
        int nodes = 0;
        while (old.depth() == fresh.depth() && old.hasLabelOf(fresh) && old.hasValueOf(fresh)) {
            old.next();
            fresh.next();
            if (old.depth() <= depth && fresh.depth() <= depth) {
                return Verdict.EQUAL;
            } else if (++nodes == Sibling.MOST_NODES && depth < MOST_LEVELS) {
                return Verdict.ALIKE;
            }
        }
        return Verdict.DIFFERENT;
    }

    private boolean areHugeTwins(long oldNode, long freshNode) {
        if (!isHuge(old.moveTo(oldNode)) || !isHuge(fresh.moveTo(freshNode))) {
            return false;
        }
        Sibling first = Sibling.at(old.moveTo(oldNode));
        Sibling second = Sibling.at(fresh.moveTo(freshNode));
        return first.label() == second.label() && first.key() == second.key();
    }

    private static boolean isHuge(Walker walker) {
        int top = walker.depth();
        for (int nodes = 0; nodes < HUGE_NODES; nodes++) {
            walker.next();
            if (walker.depth() <= top) {
                return false;
            }
        }
        return true;
    }

    /** Gets both walkers past a place at which the siblings differ. */
    private void realign(Gap gap) {
        List<Sibling> olds = new ArrayList<>();
        List<Sibling> news = new ArrayList<>();
        for (int window = FIRST_WINDOW; ; window *= 2) {
            describe(old, olds, window, gap);
            describe(fresh, news, window, gap);
            Alignment alignment = new Alignment(olds, news);
            if ((!gap.goesOnAt(old) && !gap.goesOnAt(fresh)) || siblingsHeld + 4 * window > MOST_SIBLINGS) {
                long oldEnd = old.position();
                long freshEnd = fresh.position();
                pairAll(gap, olds, news, alignment, window);
                old.moveTo(oldEnd);
                fresh.moveTo(freshEnd);
                return;
            } else if (alignment.isConvincing()) {
                // Towards its end a window pairs siblings whose true partners lie beyond it.
                pairAll(gap, olds, news, alignment, window / 2);
                return;
            }
        }
    }

    private static void describe(Walker walker, List<Sibling> siblings, int window, Gap gap) {
        while (siblings.size() < window && gap.goesOnAt(walker)) {
            siblings.add(Sibling.at(walker));
            walker.climbTo(gap.depth);
        }
    }

    /** Takes the first pair, and the others among so many siblings. */
    private void pairAll(Gap gap, List<Sibling> olds, List<Sibling> news, Alignment alignment, int reach) {
        siblingsHeld += olds.size() + news.size();
        boolean first = true;
        for (int at = 0; at < olds.size(); at++) {
            int partner = alignment.partnerOf(at);
            if (partner != Alignment.NONE && (first || Math.max(at, partner) < reach)) {
                pair(gap, olds.get(at).position(), news.get(partner).position());
                first = false;
            }
        }
        siblingsHeld -= olds.size() + news.size();
    }

    /** Takes two nodes for one, if they can be, and passes them. */
    private void pair(Gap gap, long oldNode, long freshNode) {
        old.moveTo(oldNode);
        fresh.moveTo(freshNode);
        boolean equal = compare(gap.depth) == Verdict.EQUAL;
        if (!equal && !canPair(oldNode, freshNode)) {
            old.moveTo(oldNode).skip();
            fresh.moveTo(freshNode).skip();
            return;
        }
        gap.closeAt(oldNode, freshNode);
        if (!equal && old.moveTo(oldNode).kind() == NodeKind.ELEMENT) {
            startTags(oldNode, freshNode);
            children(new Gap(oldNode, gap.depth + 1));
        } else if (!equal) {
            out.accept(new Divergence.Value(oldNode, freshNode));
            old.next();
            fresh.moveTo(freshNode).next();
        }
        gap.reopen();
    }

    private boolean canPair(long oldNode, long freshNode) {
        return old.moveTo(oldNode).hasLabelOf(fresh.moveTo(freshNode))
                && old.depth() < MOST_LEVELS
                && (redeclared == Redeclared.KEPT || declarations(old).equals(declarations(fresh)));
    }

    private static List<String> declarations(Walker walker) {
        List<String> declarations = new ArrayList<>();
        for (walker.next(); walker.isInStartTag() && walker.kind() == NodeKind.NAMESPACE; walker.next()) {
            declarations.addAll(List.of(walker.name().local(), walker.value()));
        }
        return declarations;
    }

    /** Leaves the walkers after the start tags. */
    private void startTags(long oldElement, long freshElement) {
        List<Divergence> values = new ArrayList<>();
        old.moveTo(oldElement).next();
        fresh.moveTo(freshElement).next();
        while (old.isInStartTag()
                && fresh.isInStartTag()
                && old.hasLabelOf(fresh)
                && (old.kind() == NodeKind.ATTRIBUTE || old.hasValueOf(fresh))) {
            if (!old.hasValueOf(fresh)) {
                values.add(new Divergence.Value(old.position(), fresh.position()));
            }
            old.next();
            fresh.next();
        }
        if (!old.isInStartTag() && !fresh.isInStartTag()) {
            values.forEach(out);
            return;
        }
        out.accept(new Divergence.StartTag(oldElement, freshElement));
        for (Walker walker : List.of(old, fresh)) {
            while (walker.isInStartTag()) {
                walker.next();
            }
        }
    }

    /** The children of one element that have been passed since the last pair of them. */
    private final class Gap {
        final int depth;
        private final long parent;
        private long oldFrom;
        private long freshFrom;

        Gap(long parent, int depth) {
            this.parent = parent;
            this.depth = depth;
            reopen();
        }

        /** The root element ends the prolog, so that it is paired with nothing but the other root. */
        boolean goesOnAt(Walker walker) {
            return walker.depth() == depth && (depth > 0 || walker.kind() != NodeKind.ELEMENT);
        }

        void reopen() {
            oldFrom = old.position();
            freshFrom = fresh.position();
        }

        void close() {
            closeAt(old.position(), fresh.position());
        }

        void closeAt(long oldTo, long freshTo) {
            if (oldTo != oldFrom || freshTo != freshFrom) {
                out.accept(new Divergence.Children(parent, oldFrom, oldTo, freshFrom, freshTo));
            }
        }
    }
}
