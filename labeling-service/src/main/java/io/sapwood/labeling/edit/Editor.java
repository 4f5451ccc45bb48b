package io.sapwood.labeling.edit;

import io.sapwood.engine.NamespaceHints;
import io.sapwood.engine.QueryEngine;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.Update;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/** Applies updates, all operations or none. Safe for any thread. */
public final class Editor {
    private static final Fragment NO_CONTENT = new Fragment(List.of());

    private final QueryEngine engine;

    /** @param engine finds targets */
    public Editor(QueryEngine engine) {
        this.engine = engine;
    }

    /** The next version of the document. A refusal is a {@link SapwoodException}. */
    public Edited apply(StoredDocument document, Settings settings, Update update, Allowance allowance) {
        Splicer splicer = new Splicer(document, settings, allowance);
        List<Notice.Effect> effects = new ArrayList<>();
        if (update.getSimultaneous()) {
            ContentEdits content = new ContentEdits(splicer);
            for (List<Edit> run : runs(document, update.getOperationsList())) {
                effects.add(apply(run.get(0).operation().getKind(), run, document, splicer, content, allowance));
            }
            content.finish();
            return splicer.finish(effects);
        }
        for (Operation operation : update.getOperationsList()) {
            try {
                ContentEdits content = new ContentEdits(splicer);
                List<Edit> edits = edits(splicer.document(), settings, operation, update, allowance);
                Notice.Effect effect =
                        apply(operation.getKind(), edits, splicer.document(), splicer, content, allowance);
                content.finish();
                effects.add(effect);
            } catch (SapwoodException e) {
                throw e.within("Operation " + (effects.size() + 1));
            }
        }
        return splicer.finish(effects);
    }

    /** One for each target of the operation, in document order. */
    private List<Edit> edits(
            StoredDocument document, Settings settings, Operation operation, Update update, Allowance allowance) {
        long[] targets = operation.hasTarget()
                ? engine.select(
                        document,
                        settings,
                        operation.getTarget(),
                        update.getNamespacesMap(),
                        update.getVariables(),
                        allowance.cancellation())
                : LongStream.of(document.positionOfPublicId(operation.getNode()))
                        .filter(at ->
                                at == Position.ROOT || (at != Position.NONE && document.kind(at) != NodeKind.NAMESPACE))
                        .toArray();
        if (targets.length == 0 && !operation.getOptional()) {
            String what = operation.hasTarget()
                    ? "The target " + operation.getTarget() + " matches no node."
                    : "The document has no node " + operation.getNode() + ".";
            List<String> hints = NamespaceHints.of(operation.getTarget(), update.getNamespacesMap(), document.paths());
            throw ErrorCode.NO_MATCH.error(
                    what + " " + (hints.isEmpty() ? "Set \"optional\": true if that is fine." : hints.get(0)));
        }
        Fragment content = contentOf(operation);
        return Arrays.stream(targets)
                .mapToObj(at -> new Edit(document.id(at), operation, content))
                .toList();
    }

    /** The edits of a pending update list, cut wherever their kind or place changes. */
    private static List<List<Edit>> runs(StoredDocument document, List<Operation> operations) {
        List<List<Edit>> runs = new ArrayList<>();
        Operation before = Operation.getDefaultInstance();
        for (Operation operation : operations) {
            if (operation.getKind() != before.getKind() || operation.getPlace() != before.getPlace()) {
                runs.add(new ArrayList<>());
            }
            long target = document.id(document.positionOfPublicId(operation.getNode()));
            runs.get(runs.size() - 1).add(new Edit(target, operation, contentOf(operation)));
            before = operation;
        }
        return runs;
    }

    private static Fragment contentOf(Operation operation) {
        return operation.getContentCount() == 0 ? NO_CONTENT : new Fragment(operation.getContentList());
    }

    /** @param before has all the targets, which the effect lists in the order of their bucket numbers there */
    private static Notice.Effect apply(
            Operation.Kind kind,
            List<Edit> edits,
            StoredDocument before,
            Splicer splicer,
            ContentEdits content,
            Allowance allowance) {
        long firstId = splicer.nextId();
        StartTagEdits startTags = new StartTagEdits(splicer);
        TargetGroups groups = new TargetGroups(splicer, edits);
        for (List<Edit> group = groups.next(); !group.isEmpty(); group = groups.next()) {
            splicer.together(
                    group, edit -> apply(edit, splicer.document().positionOf(edit.target()), content, startTags));
        }

        StoredDocument document = splicer.document();
        Notice.Effect.Builder effect = Notice.Effect.newBuilder().setKind(kind).setMatched(edits.size());
        edits.stream()
                .mapToLong(edit -> before.positionOf(edit.target()))
                .sorted()
                .limit(allowance.tell(edits.size()))
                .forEach(position -> effect.addNodes(before.publicId(before.id(position))));
        if (splicer.nextId() > firstId) {
            effect.setFirstCreated(document.publicId(firstId)).setCreated(splicer.nextId() - firstId);
        }
        return effect.build();
    }

    private static void apply(Edit edit, long target, ContentEdits content, StartTagEdits startTags) {
        Operation operation = edit.operation();
        switch (operation.getKind()) {
            case INSERT -> content.insert(target, operation.getPlace(), edit.content());
            case REPLACE -> content.replace(target, edit.content());
            case DELETE -> content.delete(target);
            case SET -> content.set(target, operation.getValue());
            case SET_ATTRIBUTE -> {
                if (operation.getContentCount() > 0) {
                    startTags.setAll(target, edit.content());
                } else {
                    startTags.setAttribute(target, Name.of(operation.getName()), operation.getValue());
                }
            }
            case RENAME -> startTags.rename(target, Name.of(operation.getName()));
            case KIND_UNSPECIFIED, UNRECOGNIZED ->
                throw ErrorCode.BAD_OPERATION.error("This release does not know the operation.");
        }
    }
}
