package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/**
 * BaseX's client protocol, as far as logging in and running commands. A string ends in a zero byte, and a zero or
 * 0xFF within it follows an extra 0xFF. A command is answered by its result, a message and a status byte.
 */
final class BaseXClient implements Closeable {
    private static final int ESCAPE = 0xFF;

    private final Socket socket;
    private final InputStream in;
    private final byte[] buffer = new byte[1 << 16];
    private int position;
    private int limit;
    private String message = "";

    BaseXClient(int port, String password) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setTcpNoDelay(true);
        in = socket.getInputStream();
        String nonce = afterColon(receive());
        // Since version 13, an empty hash asks for the user's salt.
        send("admin\0");
        String salt = afterColon(receive());
        send(sha256(sha256(salt + password) + nonce));
        if (next() != 0) {
            throw new IOException("BaseX refused the login");
        }
    }

    /** Runs a command and returns its result. */
    byte[] execute(String command) throws IOException {
        send(command);
        byte[] result = receive();
        message = new String(receive(), UTF_8);
        if (next() != 0) {
            throw new IOException(
                    "BaseX refused \"" + command.lines().findFirst().orElse("") + "\": " + message);
        }
        return result;
    }

    /** What BaseX said of the last command. */
    String message() {
        return message;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private void send(String text) throws IOException {
        socket.getOutputStream().write((text + '\0').getBytes(UTF_8));
    }

    /** Copies whole runs of bytes, so that a long result costs the client no more than it does over HTTP. */
    private byte[] receive() throws IOException {
        ByteArrayOutputStream string = new ByteArrayOutputStream();
        for (int b = next(); b != 0; b = next()) {
            string.write(b == ESCAPE ? next() : b);
            int start = position;
            while (position < limit && buffer[position] != 0 && buffer[position] != (byte) ESCAPE) {
                position++;
            }
            string.write(buffer, start, position - start);
        }
        return string.toByteArray();
    }

    private int next() throws IOException {
        if (position == limit) {
            position = 0;
            limit = Math.max(in.read(buffer), 0);
            if (limit == 0) {
                throw new EOFException("BaseX closed the connection");
            }
        }
        return buffer[position++] & 0xFF;
    }

    private static String afterColon(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        return text.substring(text.indexOf(':') + 1);
    }

    private static String sha256(String text) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }
}
