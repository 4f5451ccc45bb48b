package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;

/**
 * A folder that is a file system of its own, small enough to fill. It is a tmpfs in a mount namespace, so it needs Linux but
 * no privilege, and lasts until it is closed or this JVM ends.
 */
final class SmallDisk implements AutoCloseable {
    private static final String MOUNT = "mount -t tmpfs -o size=384m tmpfs \"$0\" && echo mounted && read -r end";

    private final Path folder;
    private final Process holder;

    private SmallDisk(Path folder, Process holder) {
        this.folder = folder;
        this.holder = holder;
    }

    /** Empty where the system does not allow it. */
    static Optional<SmallDisk> at(Path folder) {
        try {
            Files.createDirectories(folder);
            Process holder = new ProcessBuilder("unshare", "-Urm", "sh", "-c", MOUNT, folder.toString()).start();
            return Optional.ofNullable(holder.inputReader(UTF_8).readLine()).map(line -> new SmallDisk(folder, holder));
        } catch (IOException noSuchProgram) {
            return Optional.empty();
        }
    }

    /** What goes before a command that is to find the disk at its folder. */
    List<String> launcher() {
        return List.of("nsenter", "-t", "" + holder.pid(), "-U", "-m", "-w", "--preserve-credentials");
    }

    /** Where other processes, such as this one, find it. */
    Path fromOutside() {
        return Path.of("/proc/" + holder.pid() + "/root" + folder);
    }

    /** Leaves so many bytes, or with 0 not one block. */
    void fill(long leftBytes) {
        byte[] page = new byte[1 << 20];
        try (OutputStream out = Files.newOutputStream(filler(), StandardOpenOption.CREATE, StandardOpenOption.APPEND)) {
            while (leftBytes == 0 || fromOutside().toFile().getUsableSpace() > leftBytes) {
                out.write(page);
            }
        } catch (IOException full) {
            assertThat(full).hasMessageContaining("No space left");
        }
    }

    void free() {
        assertThat(filler().toFile().delete()).isTrue();
    }

    private Path filler() {
        return fromOutside().resolve("filler");
    }

    @Override
    public void close() {
        holder.destroy();
    }
}
