package io.sapwood.labeling.resend;

import io.sapwood.engine.diff.Divergence;
import io.sapwood.engine.diff.Tape;
import io.sapwood.engine.diff.Walker;
import io.sapwood.model.node.NodeBatchWriter;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.NodeBatch;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.Update;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;

/** Gathers the divergences of a re-sent document as the operations of one update. */
final class Operations implements Consumer<Divergence> {
    private static final int BATCH_BYTES = 256 << 10;

    /** Start tags come first, as they bind the prefixes of new nodes. Deletes come before inserts, which then have more room. */
    private static final List<Operation.Kind> ORDER =
            List.of(Operation.Kind.SET_ATTRIBUTE, Operation.Kind.SET, Operation.Kind.DELETE, Operation.Kind.INSERT);

    private record Placed(long target, Operation operation) {}

    private final StoredDocument document;
    private final Walker old;
    private final Walker fresh;
    private final Economy economy;
    private final List<Placed> all = new ArrayList<>();

    Operations(StoredDocument document, Tape old, Tape fresh, Economy economy) {
        this.document = document;
        this.old = new Walker(old);
        this.fresh = new Walker(fresh);
        this.economy = economy;
    }

    @Override
    public void accept(Divergence divergence) {
        if (divergence instanceof Divergence.Value value) {
            economy.operation(value.old(), value.old() + 1);
            economy.spend(0, fresh.moveTo(value.fresh()).length());
            add(value.old(), of(Operation.Kind.SET).setValue(fresh.value()));
        } else if (divergence instanceof Divergence.StartTag tag) {
            economy.operation(tag.old(), tag.old() + 1);
            fresh.moveTo(tag.fresh()).next();
            while (fresh.isInStartTag()) {
                fresh.next();
            }
            add(tag.old(), of(Operation.Kind.SET_ATTRIBUTE).addAllContent(content(tag.fresh(), fresh.position())));
        } else {
            replace((Divergence.Children) divergence);
        }
    }

    Update toUpdate() {
        all.sort(Comparator.<Placed>comparingInt(
                        placed -> ORDER.indexOf(placed.operation().getKind()))
                .thenComparing(placed -> placed.operation().getPlace())
                .thenComparingLong(Placed::target));
        Update.Builder update = Update.newBuilder().setSimultaneous(true);
        all.forEach(placed -> update.addOperations(placed.operation()));
        return update.build();
    }

    private void replace(Divergence.Children run) {
        for (old.moveTo(run.oldFrom()); old.position() < run.oldTo(); ) {
            if (old.depth() == 0 && old.kind() == NodeKind.ELEMENT) {
                throw new Economy.TooDifferent();
            }
            long node = old.position();
            old.skip();
            economy.operation(node, old.position());
            add(node, of(Operation.Kind.DELETE));
        }
        if (run.freshFrom() < run.freshTo()) {
            economy.operation(run.oldFrom(), run.oldFrom());
            boolean isLast = old.depth() < fresh.moveTo(run.freshFrom()).depth();
            add(
                    isLast ? run.parent() : run.oldTo(),
                    of(Operation.Kind.INSERT)
                            .setPlace(isLast ? Operation.Place.LAST : Operation.Place.BEFORE)
                            .addAllContent(content(run.freshFrom(), run.freshTo())));
        }
    }

    private List<NodeBatch> content(long from, long to) {
        List<NodeBatch> batches = new ArrayList<>(1);
        Consumer<NodeBatch> keep = batch -> {
            economy.spend(batch.getValueLengthsCount(), batch.getSerializedSize());
            batches.add(batch);
        };
        NodeBatchWriter writer = new NodeBatchWriter(BATCH_BYTES, keep);
        fresh.moveTo(from).play(to, writer);
        keep.accept(writer.finish());
        return batches;
    }

    private static Operation.Builder of(Operation.Kind kind) {
        return Operation.newBuilder().setKind(kind);
    }

    private void add(long target, Operation.Builder operation) {
        all.add(new Placed(
                target,
                operation.setNode(document.publicId(document.id(target))).build()));
    }
}
