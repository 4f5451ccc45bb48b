package io.sapwood.engine.page;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.tree.Boundary;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.FormatException;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.util.Base64;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * Where the next page of a query starts. It holds all that this takes, so any replica can continue from it at any time.
 * Callers treat its text as opaque. Immutable.
 *
 * <p>The text is URL-safe Base64 of a format version, the collection's id, the query's hash, a {@link Bookmark}, and a CRC-32C
 * of all that.
 */
public final class PageCursor {
    private static final int FORMAT = 1;

    private final long collection;
    private final int query;
    private final Bookmark bookmark;

    private PageCursor(long collection, int query, Bookmark bookmark) {
        this.collection = collection;
        this.query = query;
        this.bookmark = bookmark;
    }

    /** The one that follows the last item of a page. The query is given as a hash. */
    public static PageCursor after(StoredNode last, int query) {
        StoredDocument document = last.tree().document();
        return new PageCursor(document.entry().key().collection(), query, Bookmark.of(document, last.position()));
    }

    /** The inverse of {@link #toString}. Refuses any other text, and the cursor of another query. */
    public static PageCursor parse(String text, int query) {
        PageCursor cursor;
        try {
            cursor = decode(Base64.getUrlDecoder().decode(text));
        } catch (IllegalArgumentException | FormatException.Corrupt e) {
            throw ErrorCode.BAD_CURSOR.error("The cursor is damaged. Pass the \"next\" of a query's reply as it is.");
        } catch (FormatException.TooNew e) {
            throw ErrorCode.BAD_CURSOR.error("The cursor comes from a later release of Sapwood.");
        }
        if (cursor.query != query) {
            throw ErrorCode.BAD_CURSOR.error(
                    "The cursor belongs to another query. Send it with the same \"query\" and \"document\" as before.");
        }
        return cursor;
    }

    private static PageCursor decode(byte[] bytes) {
        int end = bytes.length - Integer.BYTES;
        if (end < 0 || new ByteReader(bytes, end).readFixed(Integer.BYTES) != checksum(bytes, end)) {
            throw new FormatException.Corrupt("The checksum differs");
        }
        ByteReader in = new ByteReader(bytes);
        FormatException.checkVersion("The cursor", in.readByte(), FORMAT);
        return new PageCursor(in.readVarint(), (int) in.readSigned(), Bookmark.decode(in));
    }

    /** Where it stands in a forest, which must be of the cursor's collection. */
    public Boundary in(Forest forest) {
        StoredCollection documents = requireNonNull(forest.collection());
        if (documents.id() != collection) {
            throw ErrorCode.BAD_CURSOR.error(
                    "The cursor belongs to another collection, or to one of this name that has been dropped.");
        }
        StoredTree tree = documents.entry(bookmark.document()).map(forest::open).orElse(null);
        if (tree != null) {
            long position = bookmark.firstAfterIn(tree.document());
            if (position != tree.document().end()) {
                return new Boundary(forest, tree.node(position));
            }
        }
        List<DocumentEntry> following = documents.entries("", bookmark.document(), 1);
        return new Boundary(
                forest,
                following.isEmpty() ? null : forest.open(following.get(0)).getRootNode());
    }

    @Override
    public String toString() {
        ByteWriter out =
                new ByteWriter().writeByte(FORMAT).writeVarint(collection).writeSigned(query);
        bookmark.encode(out);
        out.writeFixed(checksum(out.array(), out.size()), Integer.BYTES);
        return Base64.getUrlEncoder().withoutPadding().encodeToString(out.toByteArray());
    }

    private static long checksum(byte[] bytes, int length) {
        CRC32C checksum = new CRC32C();
        checksum.update(bytes, 0, length);
        return checksum.getValue();
    }
}
