package io.sapwood.engine;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.protobuf.ByteString;
import io.sapwood.engine.rest.Application;
import io.sapwood.engine.rest.FormTokens;
import io.sapwood.engine.rest.Invocation;
import io.sapwood.engine.rest.ResponseHead;
import io.sapwood.engine.rest.RestRequest;
import io.sapwood.engine.sandbox.Modules;
import io.sapwood.engine.translate.CompiledQuery;
import io.sapwood.engine.translate.DeclaredFunction;
import io.sapwood.engine.tree.DocumentUris;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.Base64BinaryValue;
import net.sf.saxon.value.HexBinaryValue;
import org.jspecify.annotations.Nullable;

/** Finds the RESTXQ endpoints of collections, and answers for those that update nothing. Safe for any thread. */
public final class Applications {
    private static final int MAX_KEPT = 256;

    /** Hears what precedes the body, before its first byte. It may hear that more than once. */
    public interface Heads {
        void accept(ResponseHead head, String mediaType);
    }

    private final QueryEngine engine;

    /** By the version of the library. */
    private final Cache<Long, Application> kept =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_KEPT).build();

    public Applications(QueryEngine engine) {
        this.engine = engine;
    }

    /** Never blocks. */
    public Optional<Application> known(Library library) {
        return Optional.ofNullable(kept.getIfPresent(library.version()));
    }

    /** Compiles each module that might have an endpoint, unless that has been done. */
    public Application of(Library library) {
        return known(library).orElseGet(() -> {
            Application application = compile(library);
            kept.put(library.version(), application);
            return application;
        });
    }

    /**
     * Evaluates a call, and writes the body of the response.
     *
     * @param formToken for the forms of an HTML page, or null to leave them as they are
     */
    public void respond(
            Invocation call,
            RestRequest request,
            @Nullable String formToken,
            Subject subject,
            Heads heads,
            OutputStream out,
            Cancellation cancellation)
            throws IOException {
        engine.write(QueryRequest.parse(call.toJson()), subject, out, cancellation, (query, execution, stream) -> {
            SequenceIterator items = query.iterate(execution);
            Item item = items.next();
            Optional<ResponseHead> given = ResponseHead.of(item);
            ResponseHead head = given.orElse(ResponseHead.OK);
            item = given.isPresent() ? items.next() : item;

            Map<String, String> output = new HashMap<>(call.output());
            output.putAll(head.output());
            head.header("Content-Type").ifPresent(type -> output.put("media-type", type));
            if (!output.containsKey("method")
                    && (item instanceof Base64BinaryValue || item instanceof HexBinaryValue)) {
                heads.accept(
                        head, Serialization.checked(output.getOrDefault("media-type", "application/octet-stream")));
                writeBytes(item, items, stream);
                return;
            }
            output.putIfAbsent("method", methodFor(item, output.getOrDefault("media-type", "")));
            PipelineConfiguration pipe = execution.controller().makePipelineConfiguration();
            Serialization serialization = Serialization.of(output, pipe.getConfiguration());
            heads.accept(head, serialization.mediaType());
            if (item != null) {
                Receiver body = serialization.open(stream, pipe);
                boolean hasForms = formToken != null && serialization.method().endsWith("html");
                body.open();
                for (; item != null; item = items.next()) {
                    if (hasForms && item instanceof NodeInfo node && node.hasChildNodes()) {
                        node.copy(
                                new FormTokens(body, requireNonNull(formToken), request),
                                CopyOptions.ALL_NAMESPACES,
                                Loc.NONE);
                    } else {
                        body.append(item);
                    }
                }
                body.close();
            }
        });
    }

    private static String methodFor(@Nullable Item first, String mediaType) {
        if (first instanceof FunctionItem) {
            return "json";
        } else if (mediaType.contains("html")) {
            return mediaType.contains("xhtml") ? "xhtml" : "html";
        }
        return mediaType.isEmpty() || mediaType.contains("xml") ? "xml" : "text";
    }

    private static void writeBytes(Item first, SequenceIterator rest, OutputStream out) throws XPathException {
        try {
            for (Item item = first; item != null; item = rest.next()) {
                if (!(item instanceof Base64BinaryValue || item instanceof HexBinaryValue)) {
                    throw new XPathException(
                            "A response that starts with binary data can have nothing else.", "SENR0001");
                }
                out.write(
                        item instanceof Base64BinaryValue bytes
                                ? bytes.getBinaryValue()
                                : ((HexBinaryValue) item).getBinaryValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Application compile(Library library) {
        List<DeclaredFunction> functions = new ArrayList<>();
        List<SapwoodException> failures = new ArrayList<>();
        Modules.of(library).forEach((name, namespace) -> {
            String uri = DocumentUris.absolute(name);
            String text =
                    library.resources().getOrDefault(name, ByteString.EMPTY).toStringUtf8();
            if (!text.contains("%") || !text.contains("path")) {
                return;
            }
            CompiledQuery.Source source = new CompiledQuery.Source(
                    Invocation.importOf(namespace, uri) + "()", Map.of(), Json.object(), false, false);
            try {
                engine
                        .sandboxes()
                        .confined(
                                library,
                                new Cancellation(),
                                (compiler, guard) -> CompiledQuery.xquery(compiler.sandbox, source)
                                        .functions())
                        .stream()
                        .filter(function -> uri.equals(function.module()))
                        .forEach(functions::add);
            } catch (SapwoodException e) {
                if (e.status() != ErrorCode.BAD_REQUEST.status() && !e.code().startsWith("X")) {
                    throw e;
                }
                failures.add(e);
            }
        });
        return new Application(functions, failures);
    }
}
