package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import io.grpc.CallOptions;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.StreamObserver;
import io.sapwood.api.v1.Chunk;
import io.sapwood.api.v1.Problem;
import io.sapwood.api.v1.QueryReply;
import io.sapwood.api.v1.SapwoodGrpc;
import io.sapwood.edge.call.Operation;
import io.sapwood.edge.call.Place;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Makes any call over HTTP or over gRPC, and gives its reply as one message, or throws its problem. */
enum Protocol {
    HTTP {
        @Override
        Message send(Api api, Operation operation, ObjectNode fields, byte[] data) throws IOException {
            String path = operation.path();
            StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
            List<String> headers = new ArrayList<>();
            ObjectNode object = Json.object();
            JsonNode body = object;
            for (Map.Entry<String, JsonNode> field : fields.properties()) {
                String name = field.getKey();
                String text = field.getValue().isValueNode()
                        ? field.getValue().asText()
                        : field.getValue().toString();
                String escaped = URLEncoder.encode(text, UTF_8).replace("+", "%20");
                switch (Place.of(operation, name)) {
                    case PATH -> path = path.replace("{" + name + "}", escaped);
                    case PARAMETER -> query.add(name + "=" + escaped);
                    case HEADER ->
                        headers.addAll(List.of(
                                Place.header(name),
                                Map.of("charset", "text/xml; charset=" + text, "gzip", "gzip")
                                        .getOrDefault(name, text)));
                    case FIELD -> object.set(name, field.getValue());
                    case BODY -> body = field.getValue();
                }
            }
            Api.Reply reply = api.sendTo(
                    operation.method(),
                    path + query,
                    HttpRequest.BodyPublishers.ofByteArray(
                            operation.body() == Operation.Body.JSON
                                    ? body.toString().getBytes(UTF_8)
                                    : data),
                    headers.toArray(String[]::new));
            if (reply.status() / 100 != 2) {
                throw new Refusal(Problem.parseFrom(
                        parse(Problem.getDescriptor(), reply.text()).toByteArray()));
            }
            if (fields.path("serialize").asBoolean()) {
                return QueryReply.newBuilder()
                        .setSerialized(ByteString.copyFrom(reply.response().body()))
                        .setMediaType(reply.header("Content-Type"))
                        .build();
            }
            if (!operation.rpc().getOutputType().equals(Chunk.getDescriptor())) {
                return parse(operation.rpc().getOutputType(), reply.text());
            }
            return Chunk.newBuilder()
                    .setData(ByteString.copyFrom(reply.response().body()))
                    .setVersion(Long.parseLong(Objects.requireNonNullElse(reply.header("ETag"), "0")
                            .replace("\"", "")))
                    .build();
        }
    },

    GRPC {
        @Override
        Message send(Api api, Operation operation, ObjectNode fields, byte[] data) throws IOException {
            Descriptor request = operation.rpc().getInputType();
            Descriptor reply = operation.rpc().getOutputType();
            MethodDescriptor<Message, Message> method = MethodDescriptor.<Message, Message>newBuilder(
                            ProtoUtils.marshaller(DynamicMessage.getDefaultInstance(request)),
                            ProtoUtils.marshaller(DynamicMessage.getDefaultInstance(reply)))
                    .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
                    .setFullMethodName(
                            SapwoodGrpc.SERVICE_NAME + "/" + operation.rpc().getName())
                    .build();
            Collected<Message> replies = new Collected<>();
            StreamObserver<Message> requests =
                    ClientCalls.asyncBidiStreamingCall(api.channel().newCall(method, CallOptions.DEFAULT), replies);
            requests.onNext(parse(request, fields.toString()));
            // The first piece is one byte, so that even a short upload is cut inside a tag.
            for (int from = 0, to = 1; from < data.length; from = to, to = Math.min(to + 50_000, data.length)) {
                requests.onNext(DynamicMessage.newBuilder(request)
                        .setField(request.findFieldByName("data"), ByteString.copyFrom(data, from, to - from))
                        .build());
            }
            requests.onCompleted();
            try {
                return join(reply, replies.join());
            } catch (CompletionException e) {
                byte[] problem = Optional.ofNullable(Status.trailersFromThrowable(e))
                        .map(trailers ->
                                trailers.get(Metadata.Key.of("sapwood-problem-bin", Metadata.BINARY_BYTE_MARSHALLER)))
                        .orElseThrow(() -> e);
                throw new Refusal(Problem.parseFrom(problem));
            }
        }

        private Message join(Descriptor type, List<Message> parts) throws IOException {
            Message.Builder whole = DynamicMessage.newBuilder(type);
            parts.forEach(whole::mergeFrom);
            if (type.equals(Chunk.getDescriptor())) {
                FieldDescriptor data = type.findFieldByName("data");
                whole.setField(
                        data,
                        ByteString.copyFrom(parts.stream()
                                .map(part -> (ByteString) part.getField(data))
                                .toList()));
            }
            return whole.build();
        }
    };

    /** Its message is the status and the code, as in "404 document-not-found". */
    static final class Refusal extends RuntimeException {
        final transient Problem problem;

        Refusal(Problem problem) {
            super(problem.getStatus() + " " + problem.getCode(), new Exception(problem.getDetail()));
            this.problem = problem;
        }
    }

    /** Completes with all messages of a stream. */
    static final class Collected<T> extends CompletableFuture<List<T>> implements StreamObserver<T> {
        private final List<T> messages = new ArrayList<>();

        @Override
        public void onNext(T message) {
            messages.add(message);
        }

        @Override
        public void onError(Throwable failure) {
            completeExceptionally(failure);
        }

        @Override
        public void onCompleted() {
            complete(messages);
        }
    }

    abstract Message send(Api api, Operation operation, ObjectNode fields, byte[] data) throws IOException;

    /** The fields are a JSON object in which ` stands for ". The reply is in protobuf's JSON, with every field. */
    JsonNode call(Api api, Operation operation, String fields, byte[] data) {
        try {
            Message reply = send(api, operation, (ObjectNode) Json.MAPPER.readTree(fields.replace('`', '"')), data);
            return Json.MAPPER.readTree(
                    JsonFormat.printer().alwaysPrintFieldsWithNoPresence().print(reply));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Message parse(Descriptor type, String json) throws IOException {
        Message.Builder message = DynamicMessage.newBuilder(type);
        JsonFormat.parser().merge(json, message);
        return message.build();
    }
}
