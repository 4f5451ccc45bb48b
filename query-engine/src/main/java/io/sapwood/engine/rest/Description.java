package io.sapwood.engine.rest;

import io.sapwood.engine.sandbox.RestFunctions;
import io.sapwood.engine.translate.DeclaredFunction;
import java.util.List;

/** The XML that {@code rest:resource-functions} gives. */
final class Description {
    private Description() {}

    static String of(List<Endpoint> endpoints) {
        StringBuilder xml =
                new StringBuilder("<rest:resource-functions xmlns:rest=\"" + RestFunctions.NAMESPACE + "\">");
        for (Endpoint endpoint : endpoints) {
            DeclaredFunction function = endpoint.function;
            xml.append("<rest:resource-function xquery-uri=")
                    .append(quoted(function.module()))
                    .append("><rest:identity");
            xml.append(" namespace=").append(quoted(function.name().getURI()));
            xml.append(" local-name=").append(quoted(function.name().getLocalPart()));
            xml.append(" arity=\"").append(function.parameters().size()).append("\"/><rest:annotations>");
            xml.append("<rest:path value=")
                    .append(quoted(endpoint.path.toString()))
                    .append("/>");
            endpoint.methods.forEach(
                    method -> xml.append("<rest:").append(method).append("/>"));
            xml.append("</rest:annotations></rest:resource-function>");
        }
        return xml.append("</rest:resource-functions>").toString();
    }

    /** As a value of XML, which is also a string literal of XQuery. */
    static String quoted(String text) {
        return '"' + text.replace("&", "&amp;").replace("<", "&lt;").replace("\"", "&quot;") + '"';
    }
}
