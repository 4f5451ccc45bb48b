package io.sapwood.ingest.xml;

import com.ctc.wstx.api.ReaderConfig;
import com.ctc.wstx.cfg.ErrorConsts;
import com.ctc.wstx.cfg.XmlConsts;
import com.ctc.wstx.dtd.DTDElement;
import com.ctc.wstx.dtd.DTDSubset;
import com.ctc.wstx.dtd.DTDValidatorBase;
import com.ctc.wstx.dtd.FullDTDReader;
import com.ctc.wstx.ent.EntityDecl;
import com.ctc.wstx.io.BranchingReaderSource;
import com.ctc.wstx.io.DefaultInputResolver;
import com.ctc.wstx.io.InputBootstrapper;
import com.ctc.wstx.io.InputSourceFactory;
import com.ctc.wstx.io.ReaderBootstrapper;
import com.ctc.wstx.io.SystemId;
import com.ctc.wstx.io.WstxInputSource;
import com.ctc.wstx.sr.TypedStreamReader;
import com.ctc.wstx.stax.WstxInputFactory;
import com.ctc.wstx.util.PrefixedName;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.wire.Doctype;
import io.sapwood.model.wire.IdAttribute;
import java.io.IOException;
import java.io.Reader;
import java.net.URI;
import java.util.List;
import java.util.Map;
import javax.xml.stream.Location;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/**
 * Woodstox's reader, with its DTD taken from a collection's resources and its entities metered.
 *
 * <p>The stock reader makes a URL of every system identifier, which fails on many that documents have, caches DTDs by
 * that URL alone, and limits the number of expansions but not their size.
 */
final class ConfinedReader extends TypedStreamReader {
    /** What one parse reads with. {@code name} is the document's, and the base of its system identifiers. */
    record Setting(String name, Limits limits, Meter meter, ResourceResolver resources, DtdCache dtds) {}

    private final Setting setting;
    private List<IdAttribute> idAttributes = List.of();

    private ConfinedReader(
            InputBootstrapper start,
            BranchingReaderSource input,
            WstxInputFactory factory,
            ReaderConfig config,
            Setting setting)
            throws XMLStreamException {
        super(start, input, factory, config, createElementStack(config), false);
        this.setting = setting;
    }

    static ConfinedReader open(WstxInputFactory factory, Reader characters, Setting setting)
            throws XMLStreamException, IOException {
        ReaderConfig config = factory.createPrivateConfig();
        config.setDtdResolver(setting.resources.forDtd());
        config.setEntityResolver(setting.resources.forContent());
        String url = ResourceResolver.urlOf(setting.name);
        SystemId id = SystemId.construct(url, URI.create(url).toURL());
        InputBootstrapper start = ReaderBootstrapper.getInstance(null, id, characters, null);
        Reader rest = start.bootstrapInput(config, true, XmlConsts.XML_V_UNKNOWN);
        // Only so does Woodstox take the names of XML 1.0's fifth edition. What else XML 1.1 allows is refused later.
        config.enableXml11(true);
        BranchingReaderSource input = InputSourceFactory.constructDocumentSource(config, start, null, id, rest, false);
        return new ConfinedReader(start, input, factory, config, setting);
    }

    /** Where the character that was read last stands. */
    Location position() {
        return getLastCharLocation();
    }

    /** Adds what reading the DTD has shown. */
    Doctype.Builder describe(Doctype.Builder doctype) {
        return doctype.addAllIdAttributes(idAttributes).addAllWarnings(setting.resources.warnings());
    }

    /** Woodstox reports a long text in segments, and does not look for a stray "]]>" across the end of one. */
    void checkEndOfSegment() throws XMLStreamException {
        for (int start = Math.max(mInputPtr - 2, 0); start < mInputPtr && start + 2 < mInputEnd; start++) {
            if (mInputBuffer[start] == ']' && mInputBuffer[start + 1] == ']' && mInputBuffer[start + 2] == '>') {
                throwParseError(ErrorConsts.ERR_BRACKET_IN_TEXT);
            }
        }
    }

    /** Reads what follows the identifiers of a DOCTYPE, and puts the DTD in force. */
    @Override
    protected void finishDTD(boolean copyContents) throws XMLStreamException {
        DTDSubset dtd;
        try (DtdWatch watch = new DtdWatch(mConfig, setting.limits)) {
            try {
                dtd = readDtd();
            } finally {
                watch.check();
            }
        }
        if (dtd != null) {
            mGeneralEntities = dtd.getGeneralEntityMap();
            idAttributes = IdAttributes.of(dtd, setting.limits);
            ((DTDValidatorBase) mElementStack.validateAgainst(dtd)).setAttrValueNormalization(true);
        }
    }

    private @Nullable DTDSubset readDtd() throws XMLStreamException {
        DTDSubset internal = null;
        char next = getNextChar(SUFFIX_IN_DTD);
        if (next == '[') {
            internal = checked(FullDTDReader.readInternalSubset(this, mInput, mConfig, false, mDocXmlVersion));
            next = getNextCharAfterWS(SUFFIX_IN_DTD_INTERNAL);
        }
        if (next != '>') {
            throwUnexpectedChar(next, "; expected '>' to end the DOCTYPE");
        }
        if (mDtdSystemId == null) {
            return internal;
        }
        if (internal != null) {
            // Its entities can change what the external subset means, so that is read anew.
            return combine(internal, readExternal(internal));
        }
        ResourceResolver.Lookup file = setting.resources.find(setting.name, mDtdPublicId, mDtdSystemId);
        DTDSubset external = setting.dtds.find(file, setting.resources);
        if (external == null) {
            external = readExternal(null);
            if (file.content() != null) {
                setting.dtds.add(file, setting.resources, external);
            }
        }
        return external;
    }

    private DTDSubset readExternal(@Nullable DTDSubset internal) throws XMLStreamException {
        int version = mDocXmlVersion == XmlConsts.XML_V_UNKNOWN ? XmlConsts.XML_V_10 : mDocXmlVersion;
        try {
            mInput.saveContext(this);
            WstxInputSource source = DefaultInputResolver.resolveEntity(
                    mInput, null, null, mDtdPublicId, mDtdSystemId, mConfig.getDtdResolver(), mConfig, version);
            return checked(FullDTDReader.readExternalSubset(source, mConfig, internal, false, version));
        } catch (IOException e) {
            throw constructFromIOE(e);
        }
    }

    /** Left to itself, Woodstox refuses an element that both declare, and loses attributes of one that neither does. */
    private DTDSubset combine(DTDSubset internal, DTDSubset external) throws XMLStreamException {
        if (internal.getElementMap() != null && external.getElementMap() != null) {
            for (Map.Entry<PrefixedName, DTDElement> element :
                    internal.getElementMap().entrySet()) {
                DTDElement outer = external.getElementMap().remove(element.getKey());
                if (outer != null) {
                    element.getValue().mergeMissingAttributesFrom(this, outer, false);
                }
            }
        }
        return internal.combineWithExternalSubset(this, external);
    }

    /** Makes the checks that Woodstox leaves out when it reads XML 1.1 without namespaces. */
    private static DTDSubset checked(DTDSubset subset) {
        for (EntityDecl entity : subset.getGeneralEntityList()) {
            checkNoColon("An entity", entity.getName());
            if (!entity.isExternal()) {
                XmlCharacters.checkText(entity.getReplacementText(), ErrorCode.MALFORMED_XML);
            }
        }
        subset.getNotationList().forEach(notation -> checkNoColon("A notation", notation.getName()));
        return subset;
    }

    private static void checkNoColon(String what, String name) {
        if (name.indexOf(':') >= 0) {
            throw ErrorCode.MALFORMED_XML.error(what + " cannot have a colon in its name, as \"" + name + "\" does.");
        }
    }

    @Override
    protected EntityDecl findEntity(String name, Object argument) throws XMLStreamException {
        EntityDecl entity = super.findEntity(name, argument);
        if (entity == null) {
            throw setting.resources.undeclared(name);
        }
        setting.meter.expanded(entity.getReplacementTextLength());
        return entity;
    }
}
