package io.sapwood.engine.sandbox;

import io.sapwood.engine.tree.DocumentUris;
import io.sapwood.model.catalog.Library;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.parser.Tokenizer;
import net.sf.saxon.lib.ModuleURIResolver;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.trans.XPathException;

/** Finds library modules among the resources: by their locations, or else by their namespace. */
public final class Modules implements ModuleURIResolver {
    private static final Pattern FILE = Pattern.compile(".*\\.(xqm|xq|xql|xqy|xquery)");

    private final ResourceAccess resources;

    Modules(ResourceAccess resources) {
        this.resources = resources;
    }

    /** By its name's ending. */
    public static boolean isXQuery(String resource) {
        return FILE.matcher(resource).matches();
    }

    /** By the names of the library modules, their namespaces. */
    public static Map<String, String> of(Library library) {
        Map<String, String> modules = new LinkedHashMap<>();
        library.resources().forEach((name, content) -> {
            if (isXQuery(name)) {
                namespaceOf(content.toStringUtf8()).ifPresent(namespace -> modules.put(name, namespace));
            }
        });
        return modules;
    }

    @Override
    public StreamSource[] resolve(String namespace, String base, String[] locations) throws XPathException {
        List<String> uris = locations.length > 0
                ? List.of(locations)
                : of(resources.library()).entrySet().stream()
                        .filter(module -> module.getValue().equals(namespace))
                        .map(module -> DocumentUris.absolute(module.getKey()))
                        .toList();
        // Other databases want their own functions imported.
        if (uris.isEmpty() && !Sandbox.PREFIXES.containsValue(NamespaceUri.of(namespace))) {
            throw new XPathException(
                    "No resource of the collection is a module of the namespace " + namespace + ".", "XQST0059");
        }
        StreamSource[] sources = new StreamSource[uris.size()];
        for (int at = 0; at < sources.length; at++) {
            sources[at] = resources.open(uris.get(at), "XQST0059");
        }
        return sources;
    }

    private static Optional<String> namespaceOf(String text) {
        Tokenizer tokens = new Tokenizer();
        tokens.isXQuery = true;
        tokens.languageLevel = 31;
        try {
            tokens.tokenize(text, text.startsWith("\uFEFF") ? 1 : 0, -1);
            if (tokens.currentToken == Token.XQUERY_VERSION || tokens.currentToken == Token.XQUERY_ENCODING) {
                skipTo(Token.SEMICOLON, tokens);
                tokens.next();
            }
            return tokens.currentToken == Token.MODULE_NAMESPACE && skipTo(Token.STRING_LITERAL, tokens)
                    ? Optional.of(tokens.currentTokenValue.strip().replace("&amp;", "&"))
                    : Optional.empty();
        } catch (XPathException notXQuery) {
            return Optional.empty();
        }
    }

    private static boolean skipTo(int token, Tokenizer tokens) throws XPathException {
        for (int skipped = 0; tokens.currentToken != token && skipped < 4; skipped++) {
            tokens.next();
        }
        return tokens.currentToken == token;
    }
}
