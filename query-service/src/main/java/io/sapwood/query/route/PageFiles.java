package io.sapwood.query.route;

import com.google.protobuf.ByteString;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.http.ApplicationCall;
import io.sapwood.engine.sandbox.Modules;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.impl.MimeMapping;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/** The resources that an application serves as they are. Its XQuery is not among them. */
final class PageFiles {
    private static final Pattern LOADED_BY_SCRIPTS = Pattern.compile(".*\\.(m?js|woff2?|ttf|otf)");

    private PageFiles() {}

    /** Whether there is one for the call. A folder stands for its {@code index.html}. */
    static boolean send(ApplicationCall call, Map<String, ByteString> resources) {
        String path = String.join("/", call.segments());
        String name = resources.containsKey(path) ? path : (path + "/index.html").replaceFirst("^/", "");
        ByteString content = resources.get(name);
        if (content == null || Modules.isXQuery(name) || !List.of("GET", "HEAD").contains(call.method())) {
            return false;
        }
        if (!name.equals(path) && !call.uri().endsWith("/")) {
            // The page's relative links are meant from inside its folder.
            call.headers(List.of(Map.entry(
                    "Location",
                    call.uri().substring(call.uri().lastIndexOf('/') + 1).replace(":", "%3A") + "/")));
            call.head(new Call.Head(308, "text/plain", OptionalLong.empty()));
            call.end(Buffer.buffer());
            return true;
        }
        // A browser loads modules and fonts only by this leave, and any site could include them as plain scripts
        // anyway.
        if (LOADED_BY_SCRIPTS.matcher(name).matches()) {
            call.letRead("*");
        }
        String type = name.endsWith(".mjs")
                ? "text/javascript"
                : Objects.requireNonNullElse(MimeMapping.getMimeTypeForFilename(name), "application/octet-stream");
        call.head(Call.Head.of(type.startsWith("text/") ? type + "; charset=utf-8" : type));
        call.end(Buffer.buffer(content.toByteArray()));
        return true;
    }
}
