package io.sapwood.engine.rest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.sandbox.RestFunctions;
import io.sapwood.engine.translate.DeclaredFunction;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.lib.ConversionRules;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.str.StringView;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import net.sf.saxon.type.ValidationFailure;
import net.sf.saxon.value.Cardinality;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/** Takes the arguments of an endpoint's function from a request, and writes the query that calls it. */
final class Arguments {
    private static final ConversionRules RULES = ConversionRules.DEFAULT;
    private static final Pattern CHARSET = Pattern.compile("(?i)charset\\s*=\\s*\"?([\\w.:-]+)");
    private static final Pattern ENCODING = Pattern.compile("^<\\?xml[^>]*encoding\\s*=\\s*[\"']([\\w.:-]+)");

    private final Endpoint endpoint;
    private final RestRequest request;
    private final Map<String, String> pathValues;
    private final ObjectNode variables = Json.object();
    private final StringBuilder prolog = new StringBuilder();

    Arguments(Endpoint endpoint, RestRequest request, Map<String, String> pathValues) {
        this.endpoint = endpoint;
        this.request = request;
        this.pathValues = pathValues;
    }

    /** @param description of all endpoints */
    Invocation invocation(@Nullable MediaRange produced, String description) {
        DeclaredFunction function = endpoint.function;
        List<String> arguments = new ArrayList<>();
        function.parameters().forEach((name, type) -> arguments.add(argument(name, type, "a" + arguments.size())));
        String query = Invocation.importOf(function.name().getURI(), function.module()) + prolog + "endpoint:"
                + function.name().getLocalPart() + "(" + String.join(", ", arguments) + ")";
        String own = "Q{" + RestFunctions.NAMESPACE + "}";
        variables
                .put(own + "base-uri", request.baseUri())
                .put(own + "uri", request.uri())
                .put(own + "resource-functions", description);
        return new Invocation(query, variables, function.isUpdating(), output(produced));
    }

    /** What the endpoint produces says how to serialise, where it does not say so itself. */
    private Map<String, String> output(@Nullable MediaRange produced) {
        Map<String, String> output = new HashMap<>(endpoint.output);
        if (produced != null && produced.precision() == 2) {
            output.putIfAbsent("media-type", produced.toString());
        }
        return output;
    }

    /** The expression for one argument. */
    private String argument(String parameter, SequenceType type, String variable) {
        Endpoint.Binding binding = endpoint.bindings.get(parameter);
        if (binding == null) {
            return "()";
        } else if (binding.from() == Endpoint.From.BODY) {
            return body(type, variable);
        }
        List<String> given = switch (binding.from()) {
            case PATH -> List.of(requireNonNull(pathValues.get(parameter)));
            case QUERY -> request.query().getOrDefault(binding.name(), List.of());
            case FORM -> request.form().getOrDefault(binding.name(), List.of());
            case COOKIE -> request.cookie(binding.name());
            default -> header(binding.name(), type);
        };
        List<String> values = given.isEmpty() ? binding.defaults() : given;
        check(values, type, binding);
        values.forEach(variables.putArray(variable)::add);
        boolean single = type.getCardinality() == StaticProperty.EXACTLY_ONE;
        String name = !type.getPrimaryType().isPlainType()
                        || type.getPrimaryType().equals(BuiltInAtomicType.ANY_ATOMIC)
                ? "xs:string"
                : type.getPrimaryType() instanceof BuiltInAtomicType atomic ? atomic.getEQName() : "xs:untypedAtomic";
        return declare(variable, name + (single ? "" : "*"));
    }

    private List<String> header(String name, SequenceType type) {
        String value = request.headers().apply(name);
        if (value == null) {
            return List.of();
        }
        boolean isList = type.getPrimaryType().isPlainType() && Cardinality.allowsMany(type.getCardinality());
        return isList ? Stream.of(value.split(",")).map(String::strip).toList() : List.of(value);
    }

    private static void check(List<String> values, SequenceType type, Endpoint.Binding binding) {
        String what = "The " + binding.from().name().toLowerCase(Locale.ROOT) + " parameter \"" + binding.name() + "\"";
        if (values.isEmpty()
                ? !Cardinality.allowsZero(type.getCardinality())
                : values.size() > 1 && !Cardinality.allowsMany(type.getCardinality())) {
            throw ErrorCode.BAD_REQUEST.error(what + (values.isEmpty() ? " is missing." : " may be given only once."));
        }
        if (type.getPrimaryType() instanceof BuiltInAtomicType atomic
                && !atomic.equals(BuiltInAtomicType.ANY_ATOMIC)
                && !atomic.isNamespaceSensitive()) {
            for (String value : values) {
                if (atomic.getStringConverter(RULES).convertString(StringView.tidy(value))
                        instanceof ValidationFailure) {
                    throw ErrorCode.BAD_REQUEST.error(what + " must be an " + atomic + ", not \"" + value + "\".");
                }
            }
        }
    }

    /** The parameter's type says how the body is read, or else its media type does. */
    private String body(SequenceType declared, String variable) {
        if (request.body().isEmpty()) {
            if (!Cardinality.allowsZero(declared.getCardinality())) {
                throw ErrorCode.BAD_REQUEST.error("The request needs a body.");
            }
            return "()";
        }
        ItemType type = declared.getPrimaryType();
        MediaRange sent = MediaRange.of(request.header("Content-Type", "application/octet-stream"));
        boolean open = type.getUType().subsumes(UType.ANY_NODE.union(UType.ANY_ATOMIC));
        boolean isText =
                sent.type().equals("text") || sent.is("xml") || sent.is("json") || sent.is("x-www-form-urlencoded");
        if (type.equals(BuiltInAtomicType.BASE64_BINARY) || (open && !isText)) {
            variables.put(
                    variable, Base64.getEncoder().encodeToString(request.body().toByteArray()));
            return declare(variable, "xs:base64Binary");
        }
        variables.put(variable, text());
        String text = declare(variable, "xs:string");
        if (open ? sent.is("xml") : UType.ANY_NODE.subsumes(type.getUType())) {
            return parsed("parse-xml(" + text + ")" + (type.getUType().equals(UType.ELEMENT) ? "/*" : ""));
        } else if (open ? sent.is("json") : !type.isPlainType()) {
            return parsed("parse-json(" + text + ")");
        }
        return open ? text : "xs:untypedAtomic(" + text + ")";
    }

    /** A fault of the body is the client's, and must not look like one of the function. */
    private static String parsed(String expression) {
        return "try { " + expression + " } catch * { error(QName('" + NamespaceUri.ERR + "', '"
                + ErrorCode.BAD_REQUEST.code() + "'), 'The body cannot be read. ' || $Q{" + NamespaceUri.ERR
                + "}description) }";
    }

    private String text() {
        byte[] body = request.body().toByteArray();
        Matcher named = CHARSET.matcher(request.header("Content-Type", ""));
        Matcher declared = ENCODING.matcher(new String(body, 0, Math.min(body.length, 200), ISO_8859_1));
        String name = named.find() ? named.group(1) : declared.find() ? declared.group(1) : "UTF-8";
        try {
            return Charset.forName(name)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(body))
                    .toString()
                    .replaceFirst("^\uFEFF", "");
        } catch (CharacterCodingException | IllegalArgumentException e) {
            throw ErrorCode.BAD_ENCODING.error("The body is not text in the encoding " + name + ".");
        }
    }

    private String declare(String variable, String type) {
        prolog.append("declare variable $")
                .append(variable)
                .append(" as ")
                .append(type)
                .append(" external; ");
        return "$" + variable;
    }
}
