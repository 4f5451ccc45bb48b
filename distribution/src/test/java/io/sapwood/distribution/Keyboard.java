package io.sapwood.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jline.terminal.Size;
import org.jline.terminal.impl.jni.JniNativePty;
import org.jline.terminal.impl.jni.JniTerminalProvider;

/** A process on a pseudo-terminal of the system, to which a test types. Closing kills it. */
final class Keyboard implements AutoCloseable {
    /** A line editor asks the terminal to mark pasted text whenever it starts to read. */
    private static final String READING = "\033[?2004h";

    private final JniNativePty pty = (JniNativePty) new JniTerminalProvider().open(null, new Size(120, 40));
    private final Process process;
    private final InputStream display = pty.getMasterInput();
    private final ByteArrayOutputStream shown = new ByteArrayOutputStream();

    /** Returns at the first prompt. */
    Keyboard(ProcessBuilder command) throws IOException {
        File device = new File(pty.getName());
        command.environment().put("TERM", "xterm");
        process = command.redirectInput(device)
                .redirectOutput(device)
                .redirectError(device)
                .start();
        await(READING);
    }

    /** Types keys that end an entry, and gives what is shown until the next prompt. */
    String enter(String keys) throws IOException {
        return type(keys, READING);
    }

    /** Types keys, and gives what is shown from then until a text appears, without colours and movements. */
    String type(String keys, String awaited) throws IOException {
        shown.reset();
        pty.getMasterOutput().write(keys.getBytes(UTF_8));
        return await(awaited);
    }

    /** Sends the signal of Ctrl-C, and returns at the next prompt. */
    String interrupt() throws IOException {
        shown.reset();
        Installation.output(new ProcessBuilder("sh", "-c", "kill -INT " + process.pid()));
        return await(READING);
    }

    /** Types Ctrl-D, and gives the exit status. */
    int leave() throws IOException, InterruptedException {
        type("\004", "\n");
        return process.waitFor();
    }

    @Override
    public void close() throws IOException {
        process.destroyForcibly().onExit().join();
        pty.close();
    }

    private String await(String text) throws IOException {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(3);
        while (!shown.toString(UTF_8).contains(text)) {
            boolean alive = process.isAlive();
            if (display.available() > 0) {
                shown.write(display.read());
            } else {
                assertThat(alive && System.nanoTime() - deadline < 0)
                        .as("Waiting for %s after %s", text, shown)
                        .isTrue();
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
            }
        }
        return shown.toString(UTF_8).replaceAll("\033(\\[[?\\d;]*[a-zA-Z]|[=>])|\r", "");
    }
}
