package io.sapwood.labeling.resend;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.node.BatchShape;
import io.sapwood.model.wire.NodeBatch;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * The node events of one upload, kept so that they can be read ahead, and read again. All but the first batch are in a file
 * that goes when the process does. One thread adds, and any may read.
 */
final class Spool implements AutoCloseable {
    private record Entry(BatchShape shape, long from, long to) {}

    private final Path folder;
    private final List<Entry> entries = new ArrayList<>();
    private NodeBatch first = NodeBatch.getDefaultInstance();
    private @Nullable FileChannel file;
    private boolean complete;

    Spool(Path folder) {
        this.folder = folder;
    }

    synchronized void add(NodeBatch batch, boolean last) {
        Entry before = entries.isEmpty() ? null : entries.get(entries.size() - 1);
        BatchShape shape =
                BatchShape.of(batch, before == null ? 0 : before.shape().depthAfter());
        if (last && (shape.depthAfter() != 0 || shape.endsInValue())) {
            throw new FormatException.Corrupt("A load ends in an unfinished node");
        }
        if (before == null) {
            first = batch;
            entries.add(new Entry(shape, 0, 0));
        } else {
            entries.add(new Entry(shape, before.to(), write(batch, before.to())));
        }
        complete = last;
        notifyAll();
    }

    synchronized int size() {
        return entries.size();
    }

    /** Waits until the batch has come. Null if it never will. */
    synchronized @Nullable BatchShape awaitShape(int index) {
        while (index >= entries.size() && !complete) {
            try {
                wait();
            } catch (InterruptedException e) {
                throw new InterruptException(e);
            }
        }
        return index < entries.size() ? entries.get(index).shape() : null;
    }

    /** One that has come. */
    NodeBatch batch(int index) {
        Entry entry;
        FileChannel source;
        synchronized (this) {
            if (index == 0) {
                return first;
            }
            entry = entries.get(index);
            source = requireNonNull(file);
        }
        ByteBuffer bytes = ByteBuffer.allocate((int) (entry.to() - entry.from()));
        try {
            while (bytes.hasRemaining()) {
                if (source.read(bytes, entry.from() + bytes.position()) < 0) {
                    throw new EOFException("The file of a re-sent document is cut short");
                }
            }
            return NodeBatch.parseFrom(bytes.array());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A reader then finds the end, or fails. */
    @Override
    public synchronized void close() throws IOException {
        complete = true;
        notifyAll();
        if (file != null) {
            file.close();
        }
    }

    private long write(NodeBatch batch, long at) {
        ByteBuffer bytes = ByteBuffer.wrap(batch.toByteArray());
        try {
            if (file == null) {
                file = FileChannel.open(
                        folder.resolve("resent-" + UUID.randomUUID()),
                        StandardOpenOption.CREATE_NEW,
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            while (bytes.hasRemaining()) {
                file.write(bytes, at + bytes.position());
            }
            return at + bytes.limit();
        } catch (IOException e) {
            throw ErrorCode.DISK_FULL.error("The labeler cannot keep the document while it compares it, and nothing was"
                    + " changed: " + e.getMessage());
        }
    }
}
