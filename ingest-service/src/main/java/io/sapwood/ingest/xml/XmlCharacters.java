package io.sapwood.ingest.xml;

import io.sapwood.model.error.ErrorCode;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;

/** The characters and names of XML 1.0, fifth edition, and of Namespaces in XML. */
public final class XmlCharacters {
    private static final String NAME_START = "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF"
            + "\\u200C\\u200D\\u2070-\\u218F\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD"
            + "\\x{10000}-\\x{EFFFF}";
    private static final Pattern NC_NAME =
            Pattern.compile("[" + NAME_START + "][" + NAME_START + "\\-.0-9\\xB7\\u0300-\\u036F\\u203F\\u2040]*+");

    private XmlCharacters() {}

    /** Whether this is a name without a colon. */
    public static boolean isNcName(String name) {
        return isAsciiLetters(name) || NC_NAME.matcher(name).matches();
    }

    /** Most names are, and each document's are checked anew. */
    private static boolean isAsciiLetters(String name) {
        for (int i = 0; i < name.length(); i++) {
            int lower = name.charAt(i) | 0x20;
            if (lower < 'a' || lower > 'z') {
                return false;
            }
        }
        return !name.isEmpty();
    }

    /** Whether this is a local name with or without a prefix. */
    public static boolean isQualifiedName(String name) {
        int colon = name.indexOf(':');
        return isNcName(name.substring(colon + 1)) && (colon < 0 || isNcName(name.substring(0, colon)));
    }

    /** Refuses, with the given code, a text that has a character which no document can hold. */
    public static String checkText(String text, ErrorCode onError) {
        for (int i = 0; i < text.length(); ) {
            int c = text.codePointAt(i);
            if (!isLegal(c)) {
                throw onError.error(illegal(c));
            }
            i += Character.charCount(c);
        }
        return text;
    }

    /** Refuses, with the given code, a binding that Namespaces in XML forbids. The default namespace has no prefix. */
    public static void checkBinding(String prefix, String uri, ErrorCode onError) {
        if (prefix.equals(XMLConstants.XMLNS_ATTRIBUTE) || uri.equals(XMLConstants.XMLNS_ATTRIBUTE_NS_URI)) {
            throw onError.error("The prefix \"xmlns\" and its namespace are reserved, and cannot be declared.");
        }
        if (prefix.equals(XMLConstants.XML_NS_PREFIX) != uri.equals(XMLConstants.XML_NS_URI)) {
            throw onError.error(
                    "The prefix \"xml\" and the namespace " + XMLConstants.XML_NS_URI + " belong only to each other.");
        }
        if (uri.isEmpty() && !prefix.isEmpty()) {
            throw onError.error("The prefix \"" + prefix + "\" cannot be bound to an empty namespace URI.");
        }
        checkText(uri, onError);
    }

    static boolean isLegal(int c) {
        return c < ' ' ? c == '\n' || c == '\t' || c == '\r' : c < 0xD800 || (c >= 0xE000 && c < 0xFFFE) || c > 0xFFFF;
    }

    static String illegal(int c) {
        return String.format(Locale.ROOT, "The character U+%04X is not allowed in XML 1.0.", c);
    }
}
