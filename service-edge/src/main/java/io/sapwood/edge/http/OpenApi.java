package io.sapwood.edge.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.ListValue;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import io.sapwood.api.v1.Chunk;
import io.sapwood.api.v1.Event;
import io.sapwood.api.v1.Problem;
import io.sapwood.edge.access.Right;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.sapwood.edge.call.Place;
import io.sapwood.model.json.Json;
import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** The HTTP API in OpenAPI 3.0. It is derived from the operations and their gRPC messages, and so cannot fall behind them. */
public final class OpenApi {
    private final ObjectNode root = Json.object().put("openapi", "3.0.3");
    private final ObjectNode schemas = root.withObject("/components/schemas");

    private OpenApi() {}

    public static JsonNode of(Collection<Operation> operations) {
        OpenApi api = new OpenApi();
        api.root.putObject("info").put("title", "Sapwood").put("version", "1");
        api.root
                .withObject("/components/securitySchemes/token")
                .put("type", "http")
                .put("scheme", "bearer");
        api.root.putArray("security").add(Json.object()).addObject().putArray("token");
        operations.forEach(api::describe);
        if (operations.contains(Operation.QUERY)) {
            api.describeApplications();
        }
        return api.root;
    }

    private void describe(Operation operation) {
        ObjectNode json = root.withObjectProperty("paths")
                .withObjectProperty(operation.path())
                .putObject(operation.method().toLowerCase(Locale.ROOT))
                .put("operationId", operation.rpc().getName())
                .put("summary", operation.summary());
        ObjectNode fields = Json.object();
        for (FieldDescriptor field : operation.rpc().getInputType().getFields()) {
            String name = field.getJsonName();
            // Resources share their request with documents, and have no past.
            if (operation == Operation.GET_RESOURCE && List.of("version", "at").contains(name)) {
                continue;
            }
            switch (Place.of(operation, name)) {
                case PATH -> parameter(json, "path", name).put("required", true).set("schema", schema(field));
                case HEADER ->
                    parameter(json, "header", Place.header(name))
                            .set("schema", Json.object().put("type", "string"));
                case PARAMETER -> {
                    ObjectNode parameter = parameter(json, "query", name);
                    (field.getType() == FieldDescriptor.Type.MESSAGE ? content(parameter, Call.JSON) : parameter)
                            .set("schema", schema(field));
                }
                case FIELD -> fields.set(name, schema(field));
                case BODY ->
                    content(
                                    json.putObject("requestBody"),
                                    field.getType() == FieldDescriptor.Type.BYTES ? "*/*" : Call.JSON)
                            .set("schema", schema(field));
            }
        }
        if (!fields.isEmpty()) {
            content(json.putObject("requestBody").put("required", true), Call.JSON)
                    .putObject("schema")
                    .put("type", "object")
                    .set("properties", fields);
        }
        responses(operation, json.putObject("responses"));
    }

    /** What is at each path is the collection's to say. */
    private void describeApplications() {
        ObjectNode path = root.withObjectProperty("paths")
                .withObjectProperty(ApplicationCall.ROOT + "{collection}/{path}")
                .put("summary", "A collection's RESTXQ endpoints, and its files");
        for (String name : List.of("collection", "path")) {
            parameter(path, "path", name)
                    .put("required", true)
                    .putObject("schema")
                    .put("type", "string");
        }
        for (String method : List.of("get", "post", "put", "patch", "delete")) {
            path.putObject(method)
                    .putObject("responses")
                    .putObject("default")
                    .put("description", "The endpoint's answer, or a problem");
        }
    }

    private void responses(Operation operation, ObjectNode responses) {
        Descriptor reply = operation.rpc().getOutputType();
        ObjectNode done = responses.putObject("2XX").put("description", "Done");
        if (reply.equals(Chunk.getDescriptor())) {
            content(done, "*/*").set("schema", schema(reply.findFieldByName("data")));
        } else if (reply.equals(Event.getDescriptor())) {
            content(done, "text/event-stream").set("schema", reference(reply));
        } else {
            content(done, Call.JSON).set("schema", reference(reply));
        }
        if (operation == Operation.QUERY) {
            content(done, "text/plain").putObject("schema").put("type", "string");
            content(done, "*/*").set("schema", schema(reply.findFieldByName("serialized")));
        }
        if (operation == Operation.SQL) {
            content(done, "text/csv").putObject("schema").put("type", "string");
        }
        if (operation.right() != Right.WRITE) {
            done.putObject("headers")
                    .putObject(ProblemTrailer.NAME)
                    .put(
                            "description",
                            "A trailer, if the reply failed after its start: the problem's JSON in Base64. Ask for it with"
                                    + " \"TE: trailers\" and \"Prefer: " + ProblemTrailer.PREFERENCE + "\".")
                    .putObject("schema")
                    .put("type", "string");
        }
        String refusals =
                "Refused or failed. A limit is named in the detail: 413 for the size of the input, 422 for a query's"
                        + " time or memory, and 429 for too many requests, slow clients or unfinished bodies.";
        content(responses.putObject("default").put("description", refusals), "application/problem+json")
                .set("schema", reference(Problem.getDescriptor()));
    }

    private static ObjectNode parameter(ObjectNode operation, String place, String name) {
        return operation
                .withArrayProperty("parameters")
                .addObject()
                .put("name", name)
                .put("in", place);
    }

    private static ObjectNode content(ObjectNode holder, String mediaType) {
        return holder.withObjectProperty("content").putObject(mediaType);
    }

    private ObjectNode schema(FieldDescriptor field) {
        if (field.isMapField()) {
            return Json.object()
                    .put("type", "object")
                    .set("additionalProperties", Json.object().put("type", "string"));
        }
        ObjectNode one = switch (field.getJavaType()) {
            case INT -> Json.object().put("type", "integer").put("format", "int32");
            case LONG -> Json.object().put("type", "integer").put("format", "int64");
            case FLOAT, DOUBLE -> Json.object().put("type", "number");
            case BOOLEAN -> Json.object().put("type", "boolean");
            case STRING, ENUM -> Json.object().put("type", "string");
            case BYTE_STRING -> Json.object().put("type", "string").put("format", "binary");
            case MESSAGE -> reference(field.getMessageType());
        };
        return field.isRepeated() ? Json.object().put("type", "array").set("items", one) : one;
    }

    private ObjectNode reference(Descriptor message) {
        if (message.equals(Struct.getDescriptor())) {
            return Json.object().put("type", "object");
        } else if (message.equals(Value.getDescriptor())) {
            return Json.object().put("nullable", true);
        } else if (message.equals(ListValue.getDescriptor())) {
            return Json.object().put("type", "array").set("items", reference(Value.getDescriptor()));
        }
        String name = message.getFullName()
                .substring(message.getFile().getPackage().length() + 1)
                .replace(".", "");
        if (!schemas.has(name)) {
            ObjectNode properties =
                    schemas.putObject(name).put("type", "object").putObject("properties");
            message.getFields().forEach(field -> properties.set(field.getJsonName(), schema(field)));
        }
        return Json.object().put("$ref", "#/components/schemas/" + name);
    }
}
