package io.sapwood.store.tree;

import io.sapwood.model.block.Block;
import io.sapwood.model.error.FormatException;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Postings;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;

/** Where one document's blocks and postings come from in one snapshot. */
record BlockSource(DocumentEntry entry, PathDictionary paths, View view, BlockCache cache) {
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

    Postings postings() {
        return new Postings(view, entry.key().collection()).ofDocument(entry.serial());
    }

    private StoredBlock read(BlockSlot slot) {
        byte[] image =
                view.get(Family.BLOCKS, Keys.block(entry.key().collection(), entry.serial(), slot.summary.number()));
        if (image == null) {
            throw new FormatException.Corrupt(
                    "Block " + slot.summary.number() + " of " + entry.name() + " is not in the store");
        }
        return paths.resolve(Block.decode(image));
    }
}
