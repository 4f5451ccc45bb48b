package io.sapwood.edge.grpc;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import io.sapwood.edge.access.Rights;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.Operation;
import io.sapwood.edge.call.Place;
import io.sapwood.model.catalog.Names;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import io.vertx.grpc.common.GrpcError;
import io.vertx.grpc.common.GrpcMessage;
import io.vertx.grpc.server.GrpcServer;
import io.vertx.grpc.server.GrpcServerOptions;
import io.vertx.grpc.server.GrpcServerRequest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** A call over gRPC. It begins with its first message, and all its state belongs to the event loop. */
public final class GrpcCall extends Call {
    /** Room for the largest update that ingest takes by default. */
    private static final int MAX_MESSAGE_BYTES = 40 << 20;

    private static final Pattern TIMEOUT = Pattern.compile("(\\d{1,8})([HMSmun])");
    private static final Map<String, TimeUnit> UNITS = Map.of(
            "H", TimeUnit.HOURS,
            "M", TimeUnit.MINUTES,
            "S", TimeUnit.SECONDS,
            "m", TimeUnit.MILLISECONDS,
            "u", TimeUnit.MICROSECONDS,
            "n", TimeUnit.NANOSECONDS);

    private final Operation operation;
    private final MethodDescriptor rpc;
    private final GrpcServerRequest<Buffer, Buffer> request;
    private final HttpServerResponse http;
    private final ReplyMessages replies;
    private final Map<String, String> path = new HashMap<>();
    private final Map<String, String> headers = new HashMap<>();
    private final Map<String, String> parameters = new HashMap<>();

    /** The part of the body that came with the first message, until it has been given to the receiver. */
    private @Nullable Buffer first;

    private @Nullable Receiver receiver;
    private boolean cutOff;

    private GrpcCall(
            Operation operation, RoutingContext context, GrpcServerRequest<Buffer, Buffer> request, Rights rights) {
        super(rights);
        this.operation = operation;
        this.request = request;
        rpc = operation.rpc();
        http = context.response();
        replies = new ReplyMessages(rpc);
        context.addEndHandler(ended -> leave());
    }

    /** Reads the request's first message, and then hands over the call. */
    public static void start(Operation operation, RoutingContext context, Rights rights, Consumer<Call> handler) {
        GrpcServer.server(context.vertx(), new GrpcServerOptions().setMaxMessageSize(MAX_MESSAGE_BYTES))
                .callHandler(request -> new GrpcCall(operation, context, request, rights).begin(handler))
                .handle(context.request());
        context.request().resume();
    }

    private void begin(Consumer<Call> handler) {
        keepDeadline();
        request.errorHandler(error -> leave());
        request.exceptionHandler(failure -> leave());
        request.invalidMessageHandler(invalid -> refuse(tooLarge()));
        request.endHandler(end -> refuse(ErrorCode.BAD_REQUEST.error("The call has no message.")));
        request.messageHandler(message -> {
            request.pause();
            request.messageHandler(null).endHandler(null);
            read(message, fields -> {
                take(fields);
                handler.accept(this);
            });
        });
    }

    private void keepDeadline() {
        Matcher timeout = TIMEOUT.matcher(String.valueOf(request.headers().get("grpc-timeout")));
        if (timeout.matches()) {
            long millis = requireNonNull(UNITS.get(timeout.group(2))).toMillis(Long.parseLong(timeout.group(1)));
            long timer = loop().owner()
                    .setTimer(
                            millis + 1,
                            id -> refuse(ErrorCode.DEADLINE_EXCEEDED.error(
                                    "The call's deadline has passed. If it was a write, that may yet happen.")));
            whenOver(status -> loop().owner().cancelTimer(timer));
        }
    }

    private void read(GrpcMessage message, Consumer<Message> action) {
        InputStream sent = new ByteArrayInputStream(message.payload().getBytes());
        try (InputStream in = message.encoding().equals("identity") ? sent : new GZIPInputStream(sent)) {
            byte[] bytes = in.readNBytes(MAX_MESSAGE_BYTES + 1);
            if (bytes.length > MAX_MESSAGE_BYTES) {
                throw tooLarge();
            }
            action.accept(DynamicMessage.parseFrom(rpc.getInputType(), bytes));
        } catch (IOException e) {
            refuse(ErrorCode.BAD_REQUEST.error(
                    "A message is not a " + rpc.getInputType().getName() + ", plain or in gzip: " + e.getMessage()));
        } catch (RuntimeException e) {
            refuse(e);
        }
    }

    private void take(Message message) {
        ObjectNode fields = Json.object();
        message.getAllFields().forEach((field, value) -> {
            String name = field.getJsonName();
            if (value instanceof ByteString data) {
                first = Buffer.buffer(data.toByteArray());
                return;
            }
            JsonNode json = ProtoJson.ofField(field, value);
            String text = json.isValueNode() ? json.asText() : json.toString();
            switch (Place.of(operation, name)) {
                case PATH -> path.put(name, text);
                case HEADER -> headers.put(Place.header(name), headerValue(name, text));
                case PARAMETER -> parameters.put(name, text);
                case FIELD -> fields.set(name, json);
                case BODY -> first = Buffer.buffer(text);
            }
        });
        if (first == null) {
            first = Buffer.buffer(operation.body() == Operation.Body.JSON ? fields.toString() : "");
        }
    }

    private static String headerValue(String field, String text) {
        if (!text.chars().allMatch(character -> character >= ' ' && character <= '~')) {
            throw ErrorCode.BAD_REQUEST.error("\"" + field + "\" can hold only printable ASCII.");
        }
        return switch (field) {
            case "charset" -> "application/xml; charset=" + text;
            case "gzip" -> "gzip";
            default -> text;
        };
    }

    @Override
    public String protocol() {
        return "grpc";
    }

    @Override
    public String collection() {
        return Names.checkCollection(path.getOrDefault("collection", ""));
    }

    @Override
    public String name() {
        return Names.checkPath(path.getOrDefault("name", ""));
    }

    @Override
    public @Nullable String header(String name) {
        return name.equals("Authorization") ? request.headers().get(name.toLowerCase(Locale.ROOT)) : headers.get(name);
    }

    @Override
    public Map<String, String> parameters() {
        return parameters;
    }

    @Override
    public long declaredLength() {
        return rpc.isClientStreaming() || first == null ? -1 : first.length();
    }

    @Override
    public void receive(Receiver taker) {
        receiver = taker;
        if (rpc.isClientStreaming()) {
            FieldDescriptor data = rpc.getInputType().findFieldByName("data");
            request.messageHandler(message -> read(message, fields -> {
                if (!cutOff) {
                    taker.data(Buffer.buffer(((ByteString) fields.getField(data)).toByteArray()));
                }
            }));
            request.endHandler(end -> endBody(!cutOff));
        }
    }

    @Override
    public void resume() {
        Buffer start = first;
        first = null;
        if (start != null && receiver != null) {
            receiver.data(start);
        }
        if (cutOff || !rpc.isClientStreaming()) {
            endBody(!cutOff);
        }
        request.resume();
    }

    @Override
    public void pause() {
        request.pause();
    }

    @Override
    protected Future<Void> send(Head head, Buffer part) {
        Message message = replies.add(head, part);
        return message == null ? Future.succeededFuture() : send(message);
    }

    @Override
    protected Future<Void> sendEvents(List<Event> events) {
        Future<Void> last = Future.succeededFuture();
        for (Event event : events) {
            last = send(replies.event(event));
        }
        return last;
    }

    @Override
    protected void reset() {
        loop().runOnContext(now -> http.reset(GrpcError.CANCELLED.http2ResetCode));
    }

    private Future<Void> send(Message message) {
        Buffer bytes = Buffer.buffer(message.toByteArray());
        Promise<Void> sent = Promise.promise();
        loop().runOnContext(now -> {
            if (isOpen()) {
                request.response().write(bytes).onComplete(sent);
            } else {
                sent.fail("The call is over");
            }
        });
        return sent.future();
    }

    @Override
    protected void sendLast(Head head, Buffer last) {
        try {
            Buffer bytes = Buffer.buffer(replies.finish(head, last).toByteArray());
            finish(() -> request.response().end(bytes));
        } catch (IllegalStateException e) {
            sendProblem(explain(e));
        }
    }

    @Override
    protected void sendProblem(SapwoodException problem) {
        finish(() -> Problems.end(http, problem));
    }

    private void finish(Runnable ending) {
        loop().runOnContext(now -> {
            cutOff();
            request.messageHandler(null).endHandler(null).resume();
            if (isOpen()) {
                ending.run();
            }
        });
    }

    private boolean isOpen() {
        return !http.closed() && !http.ended();
    }

    private void refuse(RuntimeException failure) {
        fail(failure);
        cutOff();
    }

    private void leave() {
        clientLeft();
        cutOff();
    }

    /** An upload that has lost a message, or its client, must not look complete. */
    private void cutOff() {
        cutOff = true;
        endBody(false);
    }

    private void endBody(boolean whole) {
        Receiver waiting = receiver;
        receiver = null;
        if (waiting != null) {
            waiting.end(whole);
        }
    }

    private static SapwoodException tooLarge() {
        return ErrorCode.LIMIT_EXCEEDED.error(
                "A message may be up to " + (MAX_MESSAGE_BYTES >> 20) + " MiB long. Send an upload in smaller ones.");
    }
}
