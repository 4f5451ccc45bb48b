package io.sapwood.engine;

import java.io.OutputStream;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.transform.OutputKeys;
import javax.xml.transform.stream.StreamResult;
import net.sf.saxon.Configuration;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.expr.instruct.ResultDocument;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.serialize.SerializationProperties;
import net.sf.saxon.trans.XPathException;

/** A result as the standard serialises it. */
record Serialization(SerializationProperties parameters) {
    private static final String TOKEN = "[\\w!#$&^.+-]+";
    private static final Pattern MEDIA_TYPE = Pattern.compile("\\s*(" + TOKEN + "/" + TOKEN + ")\\s*(;.*)?");

    /** By the standard's names of its parameters. */
    static Serialization of(Map<String, String> parameters, Configuration sandbox) throws XPathException {
        Properties checked = new Properties();
        for (Map.Entry<String, String> parameter : parameters.entrySet()) {
            ResultDocument.setSerializationProperty(
                    checked,
                    NamespaceUri.NULL,
                    parameter.getKey(),
                    parameter.getValue(),
                    NamespaceMap.emptyMap(),
                    false,
                    sandbox);
        }
        return of(new SerializationProperties(checked));
    }

    static Serialization of(SerializationProperties declared) {
        Properties all = new Properties(declared.getProperties());
        boolean needsDeclaration = all.getProperty(OutputKeys.STANDALONE) != null
                || all.getProperty(OutputKeys.VERSION) != null
                || !all.getProperty(OutputKeys.ENCODING, "UTF-8").equalsIgnoreCase("UTF-8");
        if (all.getProperty(OutputKeys.OMIT_XML_DECLARATION) == null && !needsDeclaration) {
            all.setProperty(OutputKeys.OMIT_XML_DECLARATION, "yes");
        }
        return new Serialization(new SerializationProperties(all, declared.getCharacterMapIndex()));
    }

    String method() {
        return parameters.getProperties().getProperty(OutputKeys.METHOD, "xml");
    }

    /** With its charset. */
    String mediaType() throws XPathException {
        String given = parameters.getProperty(OutputKeys.MEDIA_TYPE);
        String type = checked(
                given != null
                        ? given
                        : switch (method()) {
                            case "xml" -> "application/xml";
                            case "xhtml" -> "application/xhtml+xml";
                            case "html" -> "text/html";
                            case "json" -> "application/json";
                            default -> "text/plain";
                        });
        String encoding = parameters.getProperties().getProperty(OutputKeys.ENCODING, "UTF-8");
        if (!encoding.matches("[\\w.:-]+")) {
            throw new XPathException("There is no encoding \"" + encoding + "\".", "SESU0007");
        }
        return type + "; charset=" + encoding.toLowerCase(Locale.ROOT);
    }

    /** The type without its parameters. */
    static String checked(String mediaType) throws XPathException {
        Matcher type = MEDIA_TYPE.matcher(mediaType);
        if (!type.matches()) {
            throw new XPathException("\"" + mediaType + "\" is not a media type.", "SEPM0016");
        }
        return type.group(1);
    }

    /** Closing it completes the output, and leaves the stream open. */
    Receiver open(OutputStream out, PipelineConfiguration pipe) throws XPathException {
        return pipe.getConfiguration().getSerializerFactory().getReceiver(new StreamResult(out), parameters, pipe);
    }
}
