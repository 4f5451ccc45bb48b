package io.sapwood.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The DTDs and entity files that a load sends, each under the name at which the server will look for it: the system
 * identifier resolved against the name of what refers to it or, if it is absolute, its last segment.
 *
 * <p>A document chooses its identifiers, so only catalogs, and files whose real names end in .dtd, .ent or .mod, are ever taken.
 */
final class DtdFiles {
    private static final Pattern FILE_NAME = Pattern.compile("(?is).+\\.(dtd|ent|mod)");
    private static final Pattern INTERNAL_SUBSET = Pattern.compile("<!DOCTYPE[^\\[>]{0,1000}+\\[");
    private static final Pattern SYSTEM_ID = Pattern.compile(
            "<!(?:DOCTYPE|ENTITY)\\s++(?:%\\s++)?+[^\\s<>]++\\s++(?:SYSTEM|PUBLIC\\s++(?:\"[^\"<]*+\"|'[^'<]*+'))"
                    + "\\s++(?:\"([^\"<]*+)\"|'([^'<]*+)')");

    /** Reaches the root element, or the end of a DOCTYPE without an internal subset: no identifier can follow. */
    private static final Pattern PLAIN_PROLOG = Pattern.compile("(?s)\\uFEFF?+(?:\\s++|<\\?.*?\\?>|<!--.*?-->)*+"
            + "(?:<[^!?]|<!DOCTYPE(?:[^\\[>\"']++|\"[^\"]*+\"|'[^']*+')*+>)");

    private static final int PLAIN_PROLOG_BYTES = 2 << 10;
    private static final int PROLOG_BYTES = 64 << 10;
    private static final int DTD_BYTES = 8 << 20;

    private final Map<String, Path> files = new TreeMap<>();
    private final Set<String> followed = new HashSet<>();
    private final Set<Path> catalogs = new HashSet<>();
    private final Set<List<Object>> listedFolders = new HashSet<>();

    /** The files by resource name. */
    Map<String, Path> files() {
        return files;
    }

    /** Refuses a name that stands for other content already. */
    void add(String name, Path file) throws IOException {
        Path other = files.putIfAbsent(name, file);
        if (other != null && Files.mismatch(other, file) >= 0) {
            throw new IOException(file + " and " + other + " differ, but both would be the resource " + name
                    + ". Load their common folder, or use two collections");
        }
    }

    /** Adds the file, and all that it refers to as a DTD or a catalog. */
    void addWhole(String name, Path file) throws IOException {
        add(name, file);
        if (!followed.add(name)) {
            return;
        }
        if (FileKinds.isCatalog(file)) {
            for (String reference : CatalogEntries.of(file)) {
                addListed(unescape(reference), file, name);
            }
        } else {
            try (InputStream in = Files.newInputStream(file)) {
                follow(systemIds(decode(in.readNBytes(DTD_BYTES), null), Long.MAX_VALUE), file, name);
            }
        }
    }

    /** A catalog may rewrite identifiers to any file below a folder. */
    private void addListed(String path, Path catalog, String catalogName) throws IOException {
        Path target;
        try {
            target = catalog.toAbsolutePath().resolveSibling(path);
        } catch (InvalidPathException e) {
            return;
        }
        if (Files.isDirectory(target)
                && target.normalize()
                        .startsWith(catalog.toAbsolutePath().resolveSibling(".").normalize())) {
            try (Stream<Path> below = Files.walk(target)) {
                for (Path file : below.toList()) {
                    if (isSendable(file)) {
                        addWhole(resolve(catalogName, "./" + path + "/" + target.relativize(file)), file);
                    }
                }
            } catch (UncheckedIOException e) {
                throw e.getCause();
            }
        } else if (isSendable(target) || (FileKinds.isCatalog(target) && catalogs.add(target.toRealPath()))) {
            addWhole(resolve(catalogName, path), target);
        }
    }

    static boolean isRelative(String path) {
        return !path.startsWith("/") && !path.contains(":");
    }

    /** If the document refers to anything outside itself, adds what it names and what lies beside it. */
    void addThoseOf(SourceFile document, @Nullable Charset encoding) throws IOException {
        Matcher plain = PLAIN_PROLOG.matcher(start(document, PLAIN_PROLOG_BYTES, encoding));
        String prolog = plain.lookingAt() ? plain.group() : start(document, PROLOG_BYTES, encoding);
        if (!prolog.contains("<!DOCTYPE")) {
            return;
        }
        boolean hasSubset = INTERNAL_SUBSET.matcher(prolog).find();
        if (hasSubset) {
            prolog = start(document, DTD_BYTES, encoding);
        }
        List<String> identifiers = systemIds(prolog, hasSubset ? Long.MAX_VALUE : 1);
        follow(identifiers, document.file(), document.name());
        if (!identifiers.isEmpty()) {
            addNeighbours(document.file().toAbsolutePath().resolveSibling("."), resolve(document.name(), "_"));
        }
    }

    private static String start(SourceFile document, int bytes, @Nullable Charset encoding) throws IOException {
        try (InputStream in = document.open()) {
            return decode(in.readNBytes(bytes), encoding);
        }
    }

    private void follow(List<String> identifiers, Path referrer, String referrerName) throws IOException {
        for (String identifier : identifiers) {
            String path = unescape(identifier);
            boolean relative = isRelative(path);
            Path file = relative ? find(referrer, path) : null;
            if (file == null) {
                file = find(referrer, lastSegment(path));
            }
            String name = relative ? resolve(referrerName, path) : lastSegment(path);
            if (file != null) {
                addWhole(name, file);
            }
        }
    }

    /** Neighbours serve the identifiers that only a parser can work out, such as those built from entities. */
    private void addNeighbours(Path folder, String siblingName) throws IOException {
        if (listedFolders.add(List.of(folder, siblingName))) {
            try (Stream<Path> entries = Files.list(folder)) {
                for (Path file : entries.toList()) {
                    if (isSendable(file)) {
                        files.putIfAbsent(
                                resolve(siblingName, file.getFileName().toString()), file);
                    } else if (FileKinds.isCatalog(file)) {
                        addWhole(resolve(siblingName, file.getFileName().toString()), file);
                    }
                }
            }
        }
    }

    private static @Nullable Path find(Path referrer, String path) throws IOException {
        try {
            Path file = referrer.resolveSibling(path);
            return isSendable(file) ? file : null;
        } catch (InvalidPathException e) {
            return null;
        }
    }

    private static boolean isSendable(Path file) throws IOException {
        return FILE_NAME.matcher(file.toString()).matches()
                && Files.isRegularFile(file)
                && FILE_NAME.matcher(file.toRealPath().toString()).matches();
    }

    /** Steps up from the collection's root stay at the root. */
    private static String resolve(String base, String path) {
        Deque<String> segments = new ArrayDeque<>(Arrays.asList(base.split("/", -1)));
        segments.removeLast();
        for (String segment : path.split("/", -1)) {
            if (segment.equals("..")) {
                segments.pollLast();
            } else if (!segment.isEmpty() && !segment.equals(".")) {
                segments.add(segment);
            }
        }
        return String.join("/", segments);
    }

    private static String lastSegment(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    private static String unescape(String identifier) {
        String path = identifier.replace('\\', '/');
        try {
            return URLDecoder.decode(path.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            return path;
        }
    }

    private static List<String> systemIds(String text, long limit) {
        return SYSTEM_ID
                .matcher(text)
                .results()
                .limit(limit)
                .map(match -> match.group(1) != null ? match.group(1) : match.group(2))
                .toList();
    }

    /** Good enough to find identifiers: the markup around them is ASCII in all common encodings but UTF-16. */
    private static String decode(byte[] bytes, @Nullable Charset encoding) {
        if (encoding == null && bytes.length > 1) {
            if (bytes[0] == (byte) 0xFE || bytes[0] == 0) {
                return new String(bytes, UTF_16BE);
            }
            if (bytes[0] == (byte) 0xFF || bytes[1] == 0) {
                return new String(bytes, UTF_16LE);
            }
        }
        return new String(bytes, encoding == null ? UTF_8 : encoding);
    }
}
