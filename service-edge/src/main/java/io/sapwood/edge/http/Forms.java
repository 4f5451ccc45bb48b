package io.sapwood.edge.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.codec.http.multipart.DefaultHttpDataFactory;
import io.netty.handler.codec.http.multipart.HttpData;
import io.netty.handler.codec.http.multipart.HttpPostMultipartRequestDecoder;
import io.netty.handler.codec.http.multipart.InterfaceHttpData;
import io.sapwood.model.error.ErrorCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The parameters that an HTML form sends, by their names. */
public final class Forms {
    private static final int MAX_PARAMETERS = 10_000;

    private Forms() {}

    /** Empty unless the type is one that a form has. The value of a file is its text. */
    public static Map<String, List<String>> ofBody(String contentType, byte[] body) {
        String type = contentType.toLowerCase(Locale.ROOT);
        if (type.startsWith("application/x-www-form-urlencoded")) {
            return ofEncoded(new String(body, UTF_8));
        }
        return type.startsWith("multipart/form-data") ? ofParts(contentType, body) : Map.of();
    }

    static Map<String, List<String>> ofEncoded(String encoded) {
        try {
            return new QueryStringDecoder(encoded, UTF_8, false, MAX_PARAMETERS, true).parameters();
        } catch (IllegalArgumentException e) {
            throw ErrorCode.BAD_REQUEST.error("The parameters are not percent-encoded properly.");
        }
    }

    private static Map<String, List<String>> ofParts(String contentType, byte[] body) {
        FullHttpRequest request =
                new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.POST, "/", Unpooled.wrappedBuffer(body));
        request.headers().set("Content-Type", contentType);
        HttpPostMultipartRequestDecoder decoder;
        try {
            decoder = new HttpPostMultipartRequestDecoder(
                    new DefaultHttpDataFactory(false), request, UTF_8, MAX_PARAMETERS, body.length);
        } catch (DecoderException | IllegalArgumentException | IndexOutOfBoundsException e) {
            throw ErrorCode.BAD_REQUEST.error(
                    "The body is not multipart/form-data with at most " + MAX_PARAMETERS + " parts.");
        }
        try {
            Map<String, List<String>> parameters = new HashMap<>();
            for (InterfaceHttpData part : decoder.getBodyHttpDatas()) {
                parameters
                        .computeIfAbsent(part.getName(), name -> new ArrayList<>())
                        .add(text((HttpData) part));
            }
            return parameters;
        } finally {
            decoder.destroy();
        }
    }

    private static String text(HttpData part) {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(part.get())).toString();
        } catch (CharacterCodingException e) {
            throw ErrorCode.BAD_ENCODING.error("The part \"" + part.getName()
                    + "\" of the form is not text in UTF-8. Send other files as the whole body.");
        } catch (IOException e) {
            throw new AssertionError("The parts are in memory", e);
        }
    }
}
