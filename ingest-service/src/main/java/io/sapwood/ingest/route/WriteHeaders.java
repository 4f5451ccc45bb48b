package io.sapwood.ingest.route;

import io.sapwood.edge.call.Call;
import io.sapwood.ingest.update.ConditionParser;
import io.sapwood.ingest.xml.XmlParser;
import io.sapwood.model.catalog.Names;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.wire.Conditions;
import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the headers and parameters of a write say. */
final class WriteHeaders {
    private static final Pattern CHARSET =
            Pattern.compile(";\\s*charset\\s*=\\s*\"?([^\";\\s]+)", Pattern.CASE_INSENSITIVE);

    private WriteHeaders() {}

    static Conditions conditions(Call call) {
        return ConditionParser.of(
                call.header("If-Match"), call.header("If-None-Match"), call.header("Idempotency-Key"));
    }

    static @Nullable Charset charset(Call call) {
        Matcher parameter = CHARSET.matcher(Objects.requireNonNullElse(call.header("Content-Type"), ""));
        return parameter.find() ? XmlParser.charset(parameter.group(1)) : null;
    }

    static @Nullable String schema(Call call) {
        String name = call.parameters().get("validate");
        return name == null ? null : Names.checkPath(name);
    }

    static boolean isGzipped(Call call) {
        String coding = Objects.requireNonNullElse(call.header("Content-Encoding"), "");
        return switch (coding.strip().toLowerCase(Locale.ROOT)) {
            case "", "identity" -> false;
            case "gzip", "x-gzip" -> true;
            default ->
                throw ErrorCode.UNSUPPORTED_MEDIA_TYPE.error(
                        "The Content-Encoding \"" + coding + "\" is not supported. Send the body plain or as gzip.");
        };
    }
}
