package io.sapwood.labeling.edit;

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
import java.util.Map;
import java.util.function.LongConsumer;

/** Applies updates, all operations or none. Safe for any thread. */
public final class Editor {
    /** The change feed lists this many targets of one update. */
    private static final int MAX_TARGETS_TOLD = 10_000;

    private final QueryEngine engine;
    private final long maxHeapBytes;

    /** An update whose rewritten blocks would take more than {@code maxHeapBytes} is refused. */
    public Editor(QueryEngine engine, long maxHeapBytes) {
        this.engine = engine;
        this.maxHeapBytes = maxHeapBytes;
    }

    /** The next version of the document. A refusal is a {@link SapwoodException} that names the operation. */
    public Edited apply(StoredDocument document, Settings settings, Update update) {
        Splicer splicer = new Splicer(document, settings, maxHeapBytes);
        List<Notice.Effect> effects = new ArrayList<>();
        int room = MAX_TARGETS_TOLD;
        for (int i = 0; i < update.getOperationsCount(); i++) {
            try {
                long firstId = splicer.nextId();
                long[] targets = apply(splicer, update.getOperations(i), update.getNamespacesMap());
                Notice.Effect.Builder effect = Notice.Effect.newBuilder()
                        .setKind(update.getOperations(i).getKind())
                        .setMatched(targets.length);
                Arrays.stream(targets).limit(room).map(document::publicId).forEach(effect::addNodes);
                room -= effect.getNodesCount();
                if (splicer.nextId() > firstId) {
                    effect.setFirstCreated(document.publicId(firstId)).setCreated(splicer.nextId() - firstId);
                }
                effects.add(effect.build());
            } catch (SapwoodException e) {
                throw e.within("Operation " + (i + 1));
            }
        }
        return splicer.finish(effects);
    }

    /** Gives the ids of the targets. */
    private long[] apply(Splicer splicer, Operation operation, Map<String, String> namespaces) {
        long[] targets = targetIds(splicer.document(), operation, namespaces);
        if (targets.length == 0 && !operation.getOptional()) {
            String what = operation.hasTarget()
                    ? "The target " + operation.getTarget() + " matches no node."
                    : "The document has no node " + operation.getNode() + ".";
            throw ErrorCode.NO_MATCH.error(what + " Set \"optional\": true if that is fine.");
        }
        ContentEdits content = new ContentEdits(splicer);
        LongConsumer edit = edit(operation, content, new StartTagEdits(splicer));
        TargetGroups groups = new TargetGroups(splicer, operation, targets);
        for (long[] group = groups.next(); group.length > 0; group = groups.next()) {
            splicer.together(group, edit);
        }
        content.mergeAdjacentTexts();
        return targets;
    }

    private static LongConsumer edit(Operation operation, ContentEdits content, StartTagEdits startTags) {
        Fragment fragment = new Fragment(operation.getContentList());
        Name name = Name.of(operation.getName());
        return switch (operation.getKind()) {
            case INSERT -> target -> content.insert(target, operation.getPlace(), fragment);
            case REPLACE -> target -> content.replace(target, fragment);
            case DELETE -> content::delete;
            case SET -> target -> content.set(target, operation.getValue());
            case SET_ATTRIBUTE -> target -> startTags.setAttribute(target, name, operation.getValue());
            case RENAME -> target -> startTags.rename(target, name);
            case KIND_UNSPECIFIED, UNRECOGNIZED ->
                throw ErrorCode.BAD_OPERATION.error("This release does not know the operation.");
        };
    }

    private long[] targetIds(StoredDocument document, Operation operation, Map<String, String> namespaces) {
        if (operation.hasTarget()) {
            return Arrays.stream(engine.select(document, operation.getTarget(), namespaces))
                    .map(document::id)
                    .toArray();
        }
        long position = document.positionOfPublicId(operation.getNode());
        boolean found = position == Position.ROOT
                || (position != Position.NONE && document.kind(position) != NodeKind.NAMESPACE);
        return found ? new long[] {document.id(position)} : new long[0];
    }
}
