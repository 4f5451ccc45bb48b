package io.sapwood.benchmarks.input;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * XMark's document and queries, in a folder of either layout.
 *
 * <pre>
 * the W3C's QT3 suite   app/XMark/XMarkAuction.xml, and the queries as test cases of app/XMark.xml
 * a plain folder        auction.xml, and .xq files in queries/ or beside it
 * </pre>
 */
public final class Xmark {
    private static final String SUITE_DOCUMENT = "app/XMark/XMarkAuction.xml";
    private static final String SUITE_QUERIES = "app/XMark.xml";
    private static final String PLAIN_DOCUMENT = "auction.xml";
    private static final Pattern QUERY_CASE = Pattern.compile("XMark-Q(\\d{1,2})");

    private final Path folder;
    private final boolean isSuite;

    public Xmark(Path folder) throws IOException {
        this.folder = folder;
        this.isSuite = Files.isRegularFile(folder.resolve(SUITE_DOCUMENT));
        if (!isSuite && !Files.isRegularFile(folder.resolve(PLAIN_DOCUMENT))) {
            throw new IOException(folder + " holds neither " + PLAIN_DOCUMENT + " nor, as a checkout of the W3C's QT3"
                    + " test suite does, " + SUITE_DOCUMENT + ".");
        }
    }

    /** Writes the document with this many copies of each list, to a file that lasts as long as the process. */
    public Path document(int scale) throws IOException {
        if (scale < 1) {
            throw new IOException("The scale must be 1 or more, not " + scale + ".");
        }
        AuctionScaler scaler = new AuctionScaler(folder.resolve(isSuite ? SUITE_DOCUMENT : PLAIN_DOCUMENT));
        Path file = TemporaryFiles.named("auction-" + scale + "x.xml");
        scaler.write(scale, file);
        return file;
    }

    /** The queries by name. Those of the suite are named q01 to q20. */
    public SortedMap<String, String> queries() throws IOException {
        if (isSuite) {
            return testCases(folder.resolve(SUITE_QUERIES));
        }
        return QueryFiles.read(Files.isDirectory(folder.resolve("queries")) ? folder.resolve("queries") : folder);
    }

    private static SortedMap<String, String> testCases(Path testSet) throws IOException {
        SortedMap<String, String> queries = new TreeMap<>();
        NodeList tests = parse(testSet).getElementsByTagNameNS("*", "test");
        for (int i = 0; i < tests.getLength(); i++) {
            Element test = (Element) tests.item(i);
            Matcher name = QUERY_CASE.matcher(((Element) test.getParentNode()).getAttribute("name"));
            if (name.matches()) {
                queries.put(
                        String.format(Locale.ROOT, "q%02d", Integer.parseInt(name.group(1))),
                        test.hasAttribute("file")
                                ? Files.readString(testSet.resolveSibling(test.getAttribute("file")))
                                : test.getTextContent());
            }
        }
        if (queries.isEmpty()) {
            throw new IOException(testSet + " has no test case named like XMark-Q1.");
        }
        return queries;
    }

    private static Element parse(Path file) throws IOException {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setAttribute(XMLConstants.ACCESS_EXTERNAL_DTD, "");
            DocumentBuilder parser = factory.newDocumentBuilder();
            parser.setErrorHandler(new DefaultHandler()); // It throws, where the default one also prints.
            return parser.parse(file.toFile()).getDocumentElement();
        } catch (ParserConfigurationException | SAXException e) {
            throw new IOException(file + ": " + e.getMessage(), e);
        }
    }
}
