package io.sapwood.edge.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.api.v1.Problem;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.grpc.common.GrpcStatus;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Base64;

/** Errors as the status and trailers of gRPC. */
public final class Problems {
    private static final String TRAILER = "sapwood-problem-bin";

    /** Clients allow 8 KB for all trailers, and the detail is in two of them, escaped. */
    private static final int MAX_DETAIL_BYTES = 1_200;

    private Problems() {}

    /** Answers a call that has not been read, and of which nothing has been sent. */
    public static void refuse(HttpServerRequest request, SapwoodException error) {
        request.handler(ignored -> {}).resume();
        end(request.response(), error);
    }

    static void end(HttpServerResponse response, SapwoodException error) {
        ByteBuffer start = ByteBuffer.allocate(MAX_DETAIL_BYTES);
        UTF_8.newEncoder().encode(CharBuffer.wrap(error.getMessage()), start, true);
        String detail = UTF_8.decode(start.flip()).toString();
        Problem.Builder problem = Problem.newBuilder()
                .setStatus(error.status())
                .setCode(error.code())
                .setDetail(detail);
        if (error.line() > 0) {
            problem.setLine(error.line());
        }
        if (error.column() > 0) {
            problem.setColumn(error.column());
        }
        (response.headWritten() ? response.trailers() : response.headers().set("content-type", "application/grpc"))
                .set("grpc-status", status(error).toString())
                .set("grpc-message", URLEncoder.encode(detail, UTF_8).replace("+", "%20"))
                .set(
                        TRAILER,
                        Base64.getEncoder()
                                .withoutPadding()
                                .encodeToString(problem.build().toByteArray()));
        response.end();
    }

    /** A write whose outcome is unknown is not UNAVAILABLE, which clients may retry by themselves. */
    private static GrpcStatus status(SapwoodException error) {
        if (error.code().equals(ErrorCode.QUERY_TIMEOUT.code())
                || error.code().equals(ErrorCode.DEADLINE_EXCEEDED.code())) {
            return GrpcStatus.DEADLINE_EXCEEDED;
        } else if (error.code().equals(ErrorCode.NOT_FOUND.code())) {
            return GrpcStatus.UNIMPLEMENTED;
        }
        return switch (error.status()) {
            case 401 -> GrpcStatus.UNAUTHENTICATED;
            case 403 -> GrpcStatus.PERMISSION_DENIED;
            case 404 -> GrpcStatus.NOT_FOUND;
            case 410 -> GrpcStatus.NOT_FOUND;
            case 409, 412, 421 -> GrpcStatus.FAILED_PRECONDITION;
            case 413, 429, 507 -> GrpcStatus.RESOURCE_EXHAUSTED;
            case 500 -> GrpcStatus.INTERNAL;
            case 503 -> GrpcStatus.UNAVAILABLE;
            case 504 -> GrpcStatus.UNKNOWN;
            default -> GrpcStatus.INVALID_ARGUMENT;
        };
    }
}
