package io.sapwood.distribution;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import io.sapwood.api.v1.SapwoodProto;
import io.sapwood.cli.Sapwood;
import io.sapwood.client.SapwoodClient;
import io.sapwood.edge.call.Operation;
import io.sapwood.edge.call.Place;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.Topics;
import io.sapwood.model.peer.PeerProto;
import io.sapwood.model.wire.CatalogKey;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.standalone.Serve;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

/**
 * What programs can rely on in this build, a fact a line. The lines are cut so that a compatible change only adds some,
 * and a breaking change takes one away.
 */
final class Interfaces {
    static final List<FileDescriptor> PROTOS = List.of(
            SapwoodProto.getDescriptor(),
            PeerProto.getDescriptor(),
            CatalogKey.getDescriptor().getFile(),
            DocumentHead.getDescriptor().getFile(),
            NodeEvent.getDescriptor().getFile());

    // These have no catalogue, and are found where the code reads or serves them.
    private static final Pattern SETTING =
            Pattern.compile("\\.(?:setting|text|apply)\\(\\s*\"(sapwood\\.[\\w.-]*\\w)\"");
    private static final Pattern VARIABLE = Pattern.compile("environment\\.get\\(\"(SAPWOOD_\\w+)\"");
    private static final Pattern OWN_ROUTE = Pattern.compile("route\\(\"(/q/[\\w/]+)\", HttpMethod\\.GET");

    private final SortedSet<String> lines = new TreeSet<>();

    private Interfaces() {}

    static SortedSet<String> ofThisBuild() throws IOException, IllegalAccessException {
        Interfaces all = new Interfaces();
        PROTOS.forEach(all::proto);
        Stream.of(Operation.values()).forEach(all::route);
        Stream.of(ErrorCode.values()).forEach(error -> all.add("error", error.code(), error.status()));
        all.topics();
        all.commands();
        all.javaClient();
        Stream.of(Limit.values()).forEach(limit -> all.add("setting", limit.setting()));
        Settings.DEFAULTS
                .toJson()
                .properties()
                .forEach(setting -> all.add("collection-setting", setting.getKey(), "default", setting.getValue()));
        Settings.LANGUAGES.forEach(language -> all.add("collection-setting language", language));
        for (Path file : sources("java")) {
            String source = Files.readString(file);
            SETTING.matcher(source).results().forEach(found -> all.add("setting", found.group(1)));
            VARIABLE.matcher(source).results().forEach(found -> all.add("variable", found.group(1)));
            OWN_ROUTE.matcher(source).results().forEach(found -> all.add("route GET", found.group(1)));
        }
        return all.lines;
    }

    /** The main sources in one language, of all modules. */
    static List<Path> sources(String language) throws IOException {
        List<Path> sources = new ArrayList<>();
        try (Stream<Path> modules = Files.list(Path.of(".."))) {
            for (Path folder : modules.map(module -> module.resolve("src/main/" + language))
                    .filter(Files::isDirectory)
                    .toList()) {
                try (Stream<Path> files = Files.walk(folder)) {
                    files.filter(file -> file.toString().endsWith("." + language))
                            .forEach(sources::add);
                }
            }
        }
        return sources;
    }

    private void proto(FileDescriptor file) {
        file.getMessageTypes().forEach(this::message);
        file.getEnumTypes().forEach(this::enumeration);
        file.getServices().forEach(service -> service.getMethods().forEach(this::rpc));
    }

    private void message(Descriptor message) {
        add("proto", message.getFullName());
        for (FieldDescriptor field : message.getFields()) {
            add(
                    "proto",
                    field.getFullName(),
                    "=",
                    field.getNumber(),
                    shape(field) + type(field),
                    "json",
                    field.getJsonName());
        }
        message.getNestedTypes().forEach(this::message);
        message.getEnumTypes().forEach(this::enumeration);
    }

    private static String shape(FieldDescriptor field) {
        OneofDescriptor choice = field.getRealContainingOneof();
        if (choice != null) {
            return "oneof " + choice.getName() + " ";
        }
        return field.isRepeated() ? "repeated " : field.toProto().getProto3Optional() ? "optional " : "";
    }

    private static String type(FieldDescriptor field) {
        return switch (field.getType()) {
            case MESSAGE -> field.getMessageType().getFullName();
            case ENUM -> field.getEnumType().getFullName();
            default -> lowerCase(field.getType());
        };
    }

    private void enumeration(EnumDescriptor type) {
        type.getValues().forEach(value -> add("proto", value.getFullName(), "=", value.getNumber()));
    }

    private void rpc(MethodDescriptor rpc) {
        add(
                "rpc",
                rpc.getFullName(),
                "takes",
                (rpc.isClientStreaming() ? "stream " : "") + rpc.getInputType().getFullName(),
                "gives",
                (rpc.isServerStreaming() ? "stream " : "") + rpc.getOutputType().getFullName());
    }

    private void route(Operation operation) {
        String route = "route " + operation.method() + " " + operation.path();
        add(route, "is", operation.rpc().getName(), "and needs", lowerCase(operation.right()));
        for (FieldDescriptor field : operation.rpc().getInputType().getFields()) {
            String name = field.getJsonName();
            Place place = Place.of(operation, name);
            if (place != Place.PATH) {
                add(route, lowerCase(place), place == Place.HEADER ? Place.header(name) : name);
            }
        }
    }

    private void topics() throws IllegalAccessException {
        for (Field constant : Topics.class.getDeclaredFields()) {
            constant.setAccessible(true);
            if (constant.get(null) instanceof String topic) {
                add("topic", topic);
            }
        }
    }

    private void commands() {
        CommandSpec root = Sapwood.commands();
        command("sapwood", root);
        root.subcommands()
                .forEach((name, command) -> command(
                        "sapwood " + name,
                        (name.equals("serve") ? new CommandLine(new Serve()) : command).getCommandSpec()));
    }

    private void javaClient() throws IOException {
        for (Path file : sources("java")) {
            String name = file.getFileName().toString().replace(".java", "");
            if (file.getParent().endsWith("io/sapwood/client") && !name.equals("package-info")) {
                javaClass(requireNonNull(Class.forName(SapwoodClient.class.getModule(), "io.sapwood.client." + name)));
            }
        }
    }

    private void javaClass(Class<?> type) {
        if (!Modifier.isPublic(type.getModifiers())) {
            return;
        }
        java(type, type.toGenericString());
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .filter(above -> above != Object.class)
                .forEach(above -> java(type, "subtype of " + above.getTypeName()));
        Stream.of(type.getFields()).forEach(field -> java(type, field.toGenericString()));
        Stream.<Executable>concat(Stream.of(type.getConstructors()), Stream.of(type.getDeclaredMethods()))
                .filter(member -> Modifier.isPublic(member.getModifiers()) && !member.isSynthetic())
                .forEach(member -> java(type, member.toGenericString()));
        Stream.of(type.getDeclaredClasses()).forEach(this::javaClass);
    }

    private void java(Class<?> type, String declaration) {
        String line = type.getName() + ": " + declaration.replace(type.getName() + ".", "");
        add("java", line.replaceAll("public |io\\.sapwood\\.client\\.|java\\.(lang|util)\\.(?=[A-Z])", ""));
    }

    /** One line counts what a command requires, so that requiring more is a change to it. */
    private void command(String name, CommandSpec command) {
        add(
                "command",
                name,
                "requires",
                command.args().stream().filter(ArgSpec::required).count(),
                "arguments");
        command.positionalParameters()
                .forEach(parameter -> add("command", name, "argument", parameter.index(), parameter.paramLabel()));
        command.optionsMap()
                .forEach((flag, option) -> add(
                        "command",
                        name,
                        flag,
                        option.arity().max() == 0 ? "alone" : option.isMultiValue() ? "with values" : "with a value"));
    }

    private static String lowerCase(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    private void add(Object... words) {
        lines.add(String.join(" ", Stream.of(words).map(String::valueOf).toList()));
    }
}
