package io.sapwood.cli.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.regex.Pattern;

/** Tells by a file's name, and where need be by its first bytes, what it is to a collection. */
public final class FileKinds {
    private static final Pattern XML_NAME = Pattern.compile("(?is).*\\.(xml|xhtml|tei|dita|ditamap|nxml|atom|rss)");

    /** The documents of a folder, unless the user names others. */
    public static final PathMatcher XML =
            name -> XML_NAME.matcher(name.toString()).matches();

    static final String CATALOG_NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

    /** The names under which the server looks for catalogs. */
    private static final Pattern CATALOG_NAME = Pattern.compile("(?is).*catalog.*\\.xml");

    private static final int CATALOG_HEAD_BYTES = 8 << 10;

    private FileKinds() {}

    /** Whether it is an OASIS catalog, and not just a document with such a name. */
    static boolean isCatalog(Path file) throws IOException {
        if (!CATALOG_NAME.matcher(String.valueOf(file.getFileName())).matches() || !Files.isRegularFile(file)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            // Without its zero bytes, the ASCII of UTF-16 reads as any other.
            return new String(in.readNBytes(CATALOG_HEAD_BYTES), ISO_8859_1)
                    .replace("\0", "")
                    .contains(CATALOG_NAMESPACE);
        }
    }

    static boolean isHidden(Path path) {
        String name = String.valueOf(path.getFileName());
        return name.startsWith(".") || name.equals("__MACOSX");
    }

    static String withoutGz(String name) {
        return endsWith(name, ".gz") ? name.substring(0, name.length() - ".gz".length()) : name;
    }

    static boolean endsWith(String name, String suffix) {
        return name.regionMatches(true, name.length() - suffix.length(), suffix, 0, suffix.length());
    }
}
