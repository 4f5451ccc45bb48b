package io.sapwood.edge.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tokens from a file. Each line has a token, or {@code sha256:} and its hash in hex, and then its grants. Safe for any
 * thread.
 *
 * <pre>
 * # the catalogue's editors
 * 8f1c0b7e5a9d4e63b2a7  write:catalogue read:*
 * </pre>
 */
final class TokenFile {
    private static final Logger LOG = LoggerFactory.getLogger(TokenFile.class);
    private static final String HASHED = "sha256:";
    private static final Pattern TOKEN = Pattern.compile("[\\w.~+/=-]{16,}|" + HASHED + "\\p{XDigit}{64}");

    private final Path file;
    private String text;

    /** By hash, so that the time of a look-up says nothing of a token. */
    private volatile Map<String, Rights> rights;

    /** Throws {@link IllegalArgumentException} with a message for the operator if the file is of no use. */
    TokenFile(Path file) {
        this.file = file;
        text = read();
        rights = parse(text);
    }

    Optional<Rights> find(String token) {
        return Optional.ofNullable(rights.get(hash(token)));
    }

    /** Takes up changes. A file that has become faulty is reported, and the tokens stay as they were. */
    synchronized void reload() {
        try {
            String before = text;
            text = read();
            if (!text.equals(before)) {
                rights = parse(text);
            }
        } catch (IllegalArgumentException e) {
            LOG.warn("{} The tokens stay as they were.", e.getMessage());
        }
    }

    static String hash(String token) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("Every JDK has SHA-256", e);
        }
    }

    private String read() {
        try {
            return Files.readString(file).replace("\uFEFF", "");
        } catch (IOException e) {
            throw new IllegalArgumentException("The tokens file " + file + " cannot be read as UTF-8 text.", e);
        }
    }

    private Map<String, Rights> parse(String content) {
        Map<String, Rights> parsed = new HashMap<>();
        List<String> lines = content.lines().toList();
        for (int line = 0; line < lines.size(); line++) {
            List<String> words =
                    List.of(lines.get(line).replaceFirst("#.*", "").strip().split("\\s+"));
            String token = words.get(0);
            List<String> grants = words.subList(1, words.size());
            if (token.isEmpty()) {
                continue;
            }
            if (!TOKEN.matcher(token).matches()) {
                throw fault(line, "does not start with a token of at least 16 letters and digits, or with sha256:HEX");
            }
            if (grants.isEmpty() || !grants.stream().allMatch(Rights::isGrant)) {
                throw fault(line, "needs grants after its token, such as read:* or write:orders");
            }
            String hash =
                    token.startsWith(HASHED) ? token.substring(HASHED.length()).toLowerCase(Locale.ROOT) : hash(token);
            if (parsed.put(hash, Rights.of(grants)) != null) {
                throw fault(line, "repeats a token");
            }
        }
        return parsed;
    }

    /** Quotes nothing of the line, which holds a secret. */
    private IllegalArgumentException fault(int line, String what) {
        return new IllegalArgumentException("Line " + (line + 1) + " of " + file + " " + what + ".");
    }
}
