package io.sapwood.engine.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.json.Json;
import java.util.Map;

/**
 * The call of an endpoint, as a query. What the request holds is only ever in its variables.
 *
 * @param output the serialisation parameters of the endpoint
 */
public record Invocation(String query, ObjectNode variables, boolean isUpdating, Map<String, String> output) {
    /** Gives the items of a reply back as values. */
    private static final String ITEMS = """
            declare variable $items external;
            for $item in $items
            return switch ($item?type)
              case 'document' return parse-xml-fragment($item?value)
              case 'element' case 'comment' case 'processing-instruction' return parse-xml-fragment($item?value)/node()
              case 'map' case 'array' return parse-json($item?value)
              case 'xs:boolean' return $item?value = 'true'
              case 'xs:integer' case 'xs:decimal' return xs:decimal($item?value)
              case 'xs:double' return xs:double($item?value)
              case 'xs:base64Binary' return xs:base64Binary($item?value)
              default return $item?value""";

    /** The declaration that imports a module under the prefix {@code endpoint}. */
    public static String importOf(String namespace, String uri) {
        return "import module namespace endpoint = " + Description.quoted(namespace) + " at " + Description.quoted(uri)
                + "; ";
    }

    /** The body of a request to the query route, or to the update route. */
    public ObjectNode toJson() {
        return Json.object().put("query", query).set("variables", variables);
    }

    /** The call that answers with the output which this one has given as an update. */
    public Invocation answering(JsonNode items) {
        return new Invocation(ITEMS, Json.object().set("items", items), false, output);
    }
}
