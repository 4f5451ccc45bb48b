package io.sapwood.store.column;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The memory of one segment, outside the heap. Closing it frees that at once, so nothing may read it afterwards. */
final class SegmentFile {
    private static final Logger LOG = LoggerFactory.getLogger(SegmentFile.class);

    private final ByteBuffer memory;
    private final @Nullable Runnable afterUnmapping;

    private SegmentFile(ByteBuffer memory, @Nullable Runnable afterUnmapping) {
        this.memory = memory;
        this.afterUnmapping = afterUnmapping;
    }

    static SegmentFile map(Path path, Runnable afterUnmapping) throws IOException {
        try (FileChannel channel = FileChannel.open(path)) {
            return new SegmentFile(
                    channel.map(FileChannel.MapMode.READ_ONLY, 0, Math.min(channel.size(), Integer.MAX_VALUE)),
                    afterUnmapping);
        }
    }

    /** A direct buffer is of the same class as a mapped one, which keeps the reading loops monomorphic. */
    static SegmentFile inMemory(byte[] bytes) {
        return new SegmentFile(ByteBuffer.allocateDirect(bytes.length).put(0, bytes), null);
    }

    ByteBuffer buffer() {
        return memory.asReadOnlyBuffer().order(ByteOrder.LITTLE_ENDIAN);
    }

    boolean isOnDisk() {
        return afterUnmapping != null;
    }

    void close() {
        if (!free(memory)) {
            LOG.debug("This JVM leaves the unmapping of segments to its garbage collector");
        }
        if (afterUnmapping != null) {
            afterUnmapping.run();
        }
    }

    /** Java 17 has no other way to unmap, and a deleted file takes its room on disk for as long as it is mapped. */
    static boolean free(ByteBuffer buffer) {
        try {
            Class<?> unsafe = Class.forName("sun.misc.Unsafe");
            Field instance = unsafe.getDeclaredField("theUnsafe");
            instance.setAccessible(true);
            unsafe.getMethod("invokeCleaner", ByteBuffer.class).invoke(instance.get(null), buffer);
            return true;
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }
}
