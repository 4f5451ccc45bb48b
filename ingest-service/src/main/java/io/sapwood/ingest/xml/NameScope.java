package io.sapwood.ingest.xml;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.node.Name;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import javax.xml.XMLConstants;
import org.jspecify.annotations.Nullable;

/**
 * The namespace bindings in scope, and the {@link Name} that each written name has under them. A name costs one
 * lookup however many bindings there are, and is checked only when it is first met.
 */
final class NameScope {
    private static final long BYTES_PER_NAME = 256;
    private static final long BYTES_PER_CHAR = 4;
    private static final long BYTES_PER_BINDING = 32;

    /** A prefix, and the URI that it has now: null while it has none. */
    private static final class Prefix {
        final String text;

        @Nullable
        String uri;

        Prefix(String text) {
            this.text = text;
        }
    }

    /** A name as it is written, and what it last resolved to. */
    private static final class Spelling {
        final Prefix prefix;
        final Name bare;
        Name resolved;

        Spelling(Prefix prefix, String local) {
            this.prefix = prefix;
            bare = Name.of(local);
            resolved = new Name(prefix.text, "", local);
        }
    }

    private record Shadowed(
            int depth, Prefix prefix, @Nullable String uri) {}

    private final Limits limits;
    private final Map<String, String> outer;
    private final Map<String, Prefix> prefixes = new HashMap<>();
    private final Map<String, Spelling> names = new HashMap<>();
    private final Set<String> uris = new HashSet<>();
    private final Deque<Shadowed> shadowed = new ArrayDeque<>();
    private int nameCount;
    private long nameChars;

    /** {@code outer} has the bindings around the outermost elements. */
    NameScope(Limits limits, Map<String, String> outer) {
        this.limits = limits;
        this.outer = outer;
    }

    /** About what it holds, with Woodstox's table of the same names. */
    long heapBytes() {
        return BYTES_PER_NAME * nameCount + BYTES_PER_CHAR * nameChars + BYTES_PER_BINDING * shadowed.size();
    }

    static boolean isDeclaration(String attribute) {
        return attribute.startsWith("xmlns") && (attribute.length() == 5 || attribute.charAt(5) == ':');
    }

    /** Applies an {@code xmlns} attribute of the element at this depth, and gives the name of its node. */
    Name declare(int depth, String attribute, String uri) {
        Spelling spelling = spelling(attribute);
        Name name = spelling.prefix.text.isEmpty() ? Name.NONE : spelling.bare;
        XmlCharacters.checkBinding(name.local(), uri, ErrorCode.MALFORMED_XML);
        if (uris.add(uri)) {
            count(uri);
        }
        Prefix prefix = prefix(name.local());
        shadowed.push(new Shadowed(depth, prefix, prefix.uri));
        prefix.uri = uri;
        return name;
    }

    /** Ends the declarations of the element at this depth. */
    void leave(int depth) {
        while (!shadowed.isEmpty() && shadowed.element().depth == depth) {
            Shadowed old = shadowed.pop();
            old.prefix.uri = old.uri;
        }
    }

    Name element(String name) {
        return resolve(spelling(name));
    }

    Name attribute(String name) {
        Spelling spelling = spelling(name);
        return spelling.prefix.text.isEmpty() ? spelling.bare : resolve(spelling);
    }

    Name instruction(String target) {
        if (target.indexOf(':') >= 0) {
            throw ErrorCode.MALFORMED_XML.error(
                    "The target of a processing instruction cannot have a colon, as \"" + target + "\" does.");
        }
        return spelling(target).bare;
    }

    private static Name resolve(Spelling spelling) {
        String uri = spelling.prefix.uri;
        if (uri == null) {
            throw ErrorCode.MALFORMED_XML.error(
                    "The prefix of \"" + spelling.resolved + "\" is not declared. Add xmlns:" + spelling.prefix.text
                            + "=\"…\" to this element or to one around it.");
        }
        if (!uri.equals(spelling.resolved.uri())) {
            spelling.resolved = new Name(spelling.prefix.text, uri, spelling.bare.local());
        }
        return spelling.resolved;
    }

    private Spelling spelling(String name) {
        Spelling spelling = names.get(name);
        if (spelling == null) {
            count(name);
            if (!XmlCharacters.isQualifiedName(name)) {
                throw ErrorCode.MALFORMED_XML.error(
                        "\"" + name + "\" is not a name, or a prefix and a name with one colon between them.");
            }
            int colon = name.indexOf(':');
            spelling = new Spelling(prefix(name.substring(0, Math.max(colon, 0))), name.substring(colon + 1));
            names.put(name, spelling);
        }
        return spelling;
    }

    private Prefix prefix(String text) {
        return prefixes.computeIfAbsent(text, absent -> {
            Prefix prefix = new Prefix(text);
            prefix.uri = switch (text) {
                case "" -> outer.getOrDefault("", "");
                case XMLConstants.XML_NS_PREFIX -> XMLConstants.XML_NS_URI;
                default -> outer.get(text);
            };
            return prefix;
        });
    }

    private void count(String newName) {
        nameChars += newName.length();
        limits.check(Limit.NAME_CHARS, newName.length());
        limits.check(Limit.TOTAL_NAME_CHARS, nameChars);
        limits.check(Limit.NAMES, ++nameCount);
    }
}
