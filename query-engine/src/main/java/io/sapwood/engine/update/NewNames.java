package io.sapwood.engine.update;

import io.sapwood.model.node.Name;
import javax.xml.XMLConstants;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NameChecker;
import net.sf.saxon.om.NamespaceResolver;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.QNameException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.QNameValue;
import net.sf.saxon.value.StringValue;
import net.sf.saxon.value.Whitespace;

/** Reads the name that {@code rename} gives, as the computed constructor of that kind of node would. */
final class NewNames {
    private NewNames() {}

    static Name of(GroundedValue atoms, int kind, NamespaceResolver prefixes) throws XPathException {
        Item atom = atoms.getLength() == 1 ? atoms.head() : null;
        if (atom instanceof QNameValue name) {
            return checked(new Name(name.getPrefix(), name.getNamespaceURI().toString(), name.getLocalName()), kind);
        }
        if (!(atom instanceof StringValue) || atom instanceof AnyURIValue) {
            throw new XPathException("The new name must be one string or one QName.", "XPTY0004");
        }
        String written = Whitespace.trim(atom.getStringValue());
        if (kind == Type.PROCESSING_INSTRUCTION && !NameChecker.isValidNCName(written)) {
            throw new XPathException("\"" + written + "\" cannot name a processing instruction.", "XQDY0041");
        }
        return checked(parse(written, kind == Type.ELEMENT, prefixes), kind);
    }

    private static Name parse(String written, boolean takesDefault, NamespaceResolver prefixes) throws XPathException {
        int brace = written.startsWith("Q{") ? written.indexOf('}') : -1;
        if (brace > 0 && NameChecker.isValidNCName(written.substring(brace + 1))) {
            return new Name(
                    "", Whitespace.collapseWhitespace(written.substring(2, brace)), written.substring(brace + 1));
        }
        try {
            String[] parts = NameChecker.getQNameParts(written);
            NamespaceUri uri = prefixes.getURIForPrefix(parts[0], takesDefault);
            if (uri == null) {
                throw new XPathException("The prefix of \"" + written + "\" is not declared.", "XQDY0074");
            }
            return new Name(parts[0], uri.toString(), parts[1]);
        } catch (QNameException e) {
            throw new XPathException("\"" + written + "\" is not a legal XML name.", "XQDY0074");
        }
    }

    private static Name checked(Name name, int kind) throws XPathException {
        if (kind == Type.PROCESSING_INSTRUCTION) {
            if (!name.prefix().isEmpty() || name.local().equalsIgnoreCase("xml")) {
                throw new XPathException(
                        "\"" + name + "\" cannot name a processing instruction.",
                        name.prefix().isEmpty() ? "XQDY0064" : "XUDY0025");
            }
            return Name.of(name.local());
        }
        boolean inXml = name.uri().equals(XMLConstants.XML_NS_URI);
        if (kind == Type.ATTRIBUTE && inXml && name.prefix().isEmpty()) {
            return new Name(XMLConstants.XML_NS_PREFIX, name.uri(), name.local());
        }
        if (name.prefix().equals(XMLConstants.XMLNS_ATTRIBUTE)
                || name.uri().equals(XMLConstants.XMLNS_ATTRIBUTE_NS_URI)
                || name.prefix().equals(XMLConstants.XML_NS_PREFIX) != inXml
                || (kind == Type.ATTRIBUTE && name.equals(Name.of(XMLConstants.XMLNS_ATTRIBUTE)))) {
            throw new XPathException(
                    "The name " + name + " is reserved by XML.", kind == Type.ATTRIBUTE ? "XQDY0044" : "XQDY0096");
        }
        return name;
    }
}
