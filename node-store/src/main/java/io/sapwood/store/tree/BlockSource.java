package io.sapwood.store.tree;

import io.sapwood.model.block.Block;
import io.sapwood.model.error.FormatException;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Postings;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import org.jspecify.annotations.Nullable;

/**
 * Where one document's blocks and postings come from in one snapshot.
 *
 * @param past null for the version that the snapshot shows
 */
record BlockSource(
        DocumentEntry entry,
        PathDictionary paths,
        View view,
        Postings all,
        @Nullable PastImages past,
        BlockCache cache) {
    StoredBlock block(BlockSlot slot) {
        StoredBlock block = slot.block;
        if (block == null) {
            block = read(slot);
            cache.put(slot, block);
            return block;
        }
        if (!slot.recentlyUsed) {
            slot.recentlyUsed = true;
        }
        return block;
    }

    StoredBlock blockUncached(BlockSlot slot) {
        StoredBlock block = slot.block;
        return block == null ? read(slot) : block;
    }

    BlockSource through(View other) {
        return new BlockSource(
                entry, paths, other, new Postings(other, entry.key().collection()), null, cache);
    }

    Postings postings() {
        return all.ofDocument(entry.serial());
    }

    Block bareBlock(BlockSlot slot) {
        StoredBlock block = slot.block;
        return block == null ? decode(slot) : block.block();
    }

    private StoredBlock read(BlockSlot slot) {
        return paths.resolve(decode(slot));
    }

    private Block decode(BlockSlot slot) {
        byte[] image = past == null ? null : past.image(slot.summary.number());
        if (image == null) {
            image = view.get(
                    Family.BLOCKS, Keys.block(entry.key().collection(), entry.serial(), slot.summary.number()));
        }
        if (image == null) {
            throw new FormatException.Corrupt(
                    "Block " + slot.summary.number() + " of " + entry.name() + " is not in the store");
        }
        return Block.decode(image);
    }
}
