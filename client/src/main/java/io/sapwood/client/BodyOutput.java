package io.sapwood.client;

import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** What a {@link Request.Body} writes to. It tells the connection's faults from those of the body's own source. */
final class BodyOutput extends OutputStream {
    private final OutputStream connection;
    private @Nullable IOException connectionFault;

    private BodyOutput(OutputStream connection) {
        this.connection = connection;
    }

    /**
     * Throws IOException only for the connection's faults.
     *
     * @param hangUp is run if the source fails, as the request would otherwise be ended in order and pass for a whole one
     */
    static void write(Request.Body body, OutputStream connection, Runnable hangUp) throws IOException {
        BodyOutput out = new BodyOutput(connection);
        boolean whole = false;
        try {
            body.writeTo(out);
            whole = true;
        } catch (IOException e) {
            if (out.connectionFault == null) {
                throw Failure.of(e);
            }
        } catch (RuntimeException e) {
            if (out.connectionFault == null) {
                throw e;
            }
        } finally {
            if (!whole && out.connectionFault == null) {
                hangUp.run();
            }
        }
        if (out.connectionFault != null) {
            throw out.connectionFault;
        }
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            connection.write(bytes, offset, length);
        } catch (IOException e) {
            connectionFault = e;
            throw e;
        }
    }
}
