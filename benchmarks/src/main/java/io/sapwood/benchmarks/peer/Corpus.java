package io.sapwood.benchmarks.peer;

import static java.util.Objects.requireNonNull;

import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.ContentHandler;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;

/**
 * The XML that a benchmark is given.
 *
 * @param input a file, or a folder of them
 * @param documents the files by the name that each gets as a document
 */
record Corpus(Path input, SortedMap<String, Path> documents) {
    static Corpus of(Path input) throws IOException {
        if (!Files.exists(input)) {
            throw new IOException("There is no file or folder " + input + ".");
        }
        SortedMap<String, Path> documents = new TreeMap<>();
        try (Stream<Path> files = Files.walk(input, FileVisitOption.FOLLOW_LINKS)) {
            files.filter(file -> isXml(file) && Files.isRegularFile(file))
                    .forEach(file -> documents.put(
                            (file.equals(input) ? file.getFileName() : input.relativize(file)).toString(), file));
        }
        if (documents.isEmpty()) {
            throw new IOException(input + " is no .xml file, and holds none.");
        }
        return new Corpus(input, documents);
    }

    static boolean isXml(Path file) {
        return file.toString().endsWith(".xml");
    }

    long bytes() {
        return documents.values().stream()
                .mapToLong(file -> file.toFile().length())
                .sum();
    }

    String describe() {
        return input.getFileName() + ": " + Text.count(documents.size(), "document") + ", " + Text.size(bytes()) + ".";
    }

    /** The name of the largest document. */
    String largest() {
        return Collections.max(
                documents.keySet(),
                Comparator.comparingLong(name -> file(name).toFile().length()));
    }

    Path file(String document) {
        return requireNonNull(documents.get(document));
    }

    /** Parses a document, leaving its external DTD unread. */
    void scan(String document, ContentHandler handler) throws IOException {
        XMLReader parser = parser(false);
        parser.setContentHandler(handler);
        try {
            parser.parse(new InputSource(file(document).toUri().toString()));
        } catch (SAXException e) {
            throw new IOException(file(document) + ": " + e.getMessage(), e);
        }
    }

    static XMLReader parser(boolean readsExternalDtds) {
        try {
            XMLReader parser =
                    SAXParserFactory.newDefaultNSInstance().newSAXParser().getXMLReader();
            parser.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", readsExternalDtds);
            parser.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "file");
            parser.setProperty("jdk.xml.entityExpansionLimit", "0");
            parser.setProperty("jdk.xml.totalEntitySizeLimit", "0");
            return parser;
        } catch (ParserConfigurationException | SAXException e) {
            throw new IllegalStateException("The JDK's parser has these settings", e);
        }
    }
}
