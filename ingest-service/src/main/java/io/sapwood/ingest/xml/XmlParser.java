package io.sapwood.ingest.xml;

import static java.util.Objects.requireNonNull;

import com.ctc.wstx.api.ReaderConfig;
import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.exc.WstxLazyException;
import com.ctc.wstx.stax.WstxInputFactory;
import com.google.protobuf.ByteString;
import io.sapwood.ingest.gateway.Budget;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.wire.Doctype;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;

/**
 * Parses XML 1.0 with namespaces into a {@link NodeSink}. It reads no file and opens no connection. Safe for any
 * thread.
 *
 * <p>A fault in the input is a {@link SapwoodException} with its line and column. By then the sink may have had some
 * of the nodes. What the sink throws passes through.
 */
public final class XmlParser {
    private static final int BUFFER_CHARS = 16_000;
    private static final Set<String> FAULTS_OF_INPUT = Stream.of(
                    ErrorCode.MALFORMED_XML,
                    ErrorCode.BAD_ENCODING,
                    ErrorCode.MISSING_RESOURCE,
                    ErrorCode.LIMIT_EXCEEDED)
            .map(ErrorCode::code)
            .collect(Collectors.toUnmodifiableSet());

    private final Limits limits;
    private final Budget held;
    private final WstxInputFactory documents;
    private final WstxInputFactory fragments;
    private final DtdCache dtds = new DtdCache();

    public XmlParser(Limits limits) {
        this.limits = limits;
        held = new Budget(limits, Limit.HELD_UPLOAD_BYTES);
        documents = factory(limits, WstxInputProperties.PARSING_MODE_DOCUMENT);
        fragments = factory(limits, WstxInputProperties.PARSING_MODE_FRAGMENT);
    }

    /** The encoding of this name, or an error for the caller who named it. */
    public static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw ErrorCode.BAD_ENCODING.error(
                    "There is no encoding \"" + name + "\". Name one such as UTF-8, windows-1252 or EUC-KR.");
        }
    }

    /**
     * Parses a document, and gives its DOCTYPE if it has one. JSON and CSV become the XML that stands for them.
     *
     * @param resources the DTDs and entities that it may refer to, by name
     * @param stripWhitespace whether to drop texts of whitespace alone, except under {@code xml:space="preserve"}
     */
    public Optional<Doctype> parse(
            XmlSource source, Map<String, ByteString> resources, boolean stripWhitespace, NodeSink sink)
            throws IOException {
        Notation.Format format = source.notation().expected(source.name());
        if (format == Notation.Format.XML) {
            return parseXml(source, resources, stripWhitespace, sink);
        }
        XmlSource buffered = source.through(new BufferedInputStream(source.bytes()));
        if (source.notation().isOverruledBy(buffered.bytes())) {
            return parseXml(buffered, resources, stripWhitespace, sink);
        }
        try (Meter meter = new Meter(limits, held)) {
            Reader characters = new DecodingReader(buffered.bytes(), source.charset(), meter::read);
            DataNodes nodes = new DataNodes(sink, limits, meter);
            if (format == Notation.Format.JSON || format == Notation.Format.JSONL) {
                JsonInput.read(characters, format == Notation.Format.JSONL, nodes);
            } else {
                new CsvInput(limits, nodes).read(characters, format, source.notation());
            }
        }
        return Optional.empty();
    }

    private Optional<Doctype> parseXml(
            XmlSource source, Map<String, ByteString> resources, boolean stripWhitespace, NodeSink sink)
            throws IOException {
        ConfinedReader.Setting setting = setting(source.name(), resources);
        DecodingReader characters = new DecodingReader(source.bytes(), source.charset(), setting.meter()::read);
        Faults faults = new Faults(limits, source.name(), characters.skippedLines());
        return run(documents, characters, setting, faults, reader -> {
            if (sink instanceof PlacedSink placed) {
                placed.readFrom(faults.locator(reader));
            }
            return new NodeEmitter(reader, sink, setting, Map.of(), stripWhitespace);
        });
    }

    /** Parses any number of sibling nodes, text among them, with these prefixes bound around them. */
    public void parseFragment(String xml, Map<String, String> namespaces, NodeSink sink) {
        ConfinedReader.Setting setting = setting("", Map.of());
        try {
            run(
                    fragments,
                    new StringReader(withPlainStart(xml)),
                    setting,
                    new Faults(limits, "", 0),
                    reader -> new NodeEmitter(reader, sink, setting, namespaces, false));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Woodstox takes these two, as a first character, for a byte-order mark and for a garbled one. */
    private static String withPlainStart(String xml) {
        return xml.startsWith("\uFEFF") || xml.startsWith("\u00EF")
                ? "&#" + xml.codePointAt(0) + ";" + xml.substring(1)
                : xml;
    }

    private ConfinedReader.Setting setting(String name, Map<String, ByteString> resources) {
        Meter meter = new Meter(limits, held);
        return new ConfinedReader.Setting(name, limits, meter, new ResourceResolver(resources, dtds, meter), dtds);
    }

    private static Optional<Doctype> run(
            WstxInputFactory factory,
            Reader characters,
            ConfinedReader.Setting setting,
            Faults faults,
            Function<ConfinedReader, NodeEmitter> emitter)
            throws IOException {
        ConfinedReader reader = null;
        Meter meter = setting.meter();
        try (meter) {
            reader = ConfinedReader.open(factory, characters, setting);
            try {
                return emitter.apply(reader).run();
            } finally {
                // Hands the buffers on to the thread's next parse.
                reader.close();
            }
        } catch (XMLStreamException e) {
            throw faults.explain(e, reader);
        } catch (WstxLazyException e) {
            throw faults.explain((XMLStreamException) requireNonNull(e.getCause()), reader);
        } catch (SapwoodException e) {
            throw FAULTS_OF_INPUT.contains(e.code()) ? faults.place(e, reader) : e;
        }
    }

    private static WstxInputFactory factory(Limits limits, WstxInputProperties.ParsingMode mode) {
        WstxInputFactory factory = new WstxInputFactory();
        ReaderConfig config = factory.getConfig();
        config.setInputParsingMode(mode);
        // NameScope does this: Woodstox searches its bindings one by one, and has no way to start with some.
        config.doSupportNamespaces(false);
        config.doParseLazily(false);
        config.doCoalesceText(false);
        config.doReportCData(true);
        config.doSupportExternalEntities(true);
        config.setInputBufferLength(BUFFER_CHARS);
        config.setMaxAttributesPerElement(limits.getInt(Limit.ATTRIBUTES));
        config.setMaxEntityDepth(limits.getInt(Limit.ENTITY_DEPTH));
        config.setMaxDtdDepth(limits.getInt(Limit.DTD_DEPTH));
        // Meter and NodeEmitter keep these limits.
        config.setMaxAttributeSize(Integer.MAX_VALUE / 2);
        config.setMaxElementDepth(Integer.MAX_VALUE);
        config.setMaxEntityCount(Long.MAX_VALUE);
        return factory;
    }
}
