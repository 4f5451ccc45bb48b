package io.sapwood.cli.transfer;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads what an OASIS catalog points to. */
final class CatalogEntries {
    private CatalogEntries() {}

    /** The files and the prefixes of files, as references from the catalog, with {@code xml:base} applied. */
    static List<String> of(Path catalog) throws IOException {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        List<String> references = new ArrayList<>();
        Deque<String> bases = new ArrayDeque<>(List.of(""));
        try (InputStream in = Files.newInputStream(catalog)) {
            for (XMLStreamReader reader = factory.createXMLStreamReader(in); reader.hasNext(); ) {
                int event = reader.next();
                if (event == XMLStreamConstants.START_ELEMENT) {
                    String base = reader.getAttributeValue(null, "base");
                    bases.push(base == null ? bases.element() : join(bases.element(), base));
                    for (String attribute : List.of("uri", "catalog", "rewritePrefix")) {
                        String reference = reader.getAttributeValue(null, attribute);
                        if (reference != null) {
                            references.add(join(bases.element(), reference));
                        }
                    }
                } else if (event == XMLStreamConstants.END_ELEMENT) {
                    bases.pop();
                }
            }
        } catch (XMLStreamException e) {
            throw new IOException("The catalog " + catalog + " is not well-formed: " + e.getMessage(), e);
        }
        references.removeIf(reference -> !DtdFiles.isRelative(reference));
        return references;
    }

    private static String join(String base, String reference) {
        return DtdFiles.isRelative(reference) ? base.substring(0, base.lastIndexOf('/') + 1) + reference : reference;
    }
}
