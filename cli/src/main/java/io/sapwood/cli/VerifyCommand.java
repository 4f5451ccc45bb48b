package io.sapwood.cli;

import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.CollectionInfo;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

final class VerifyCommand extends ClientCommand {
    private final OptionalArgument<String> collection =
            syntax.optionalParameter("COLLECTION", String.class, "Default: all.");
    private final OptionalArgument<String> document =
            syntax.optionalParameter("DOCUMENT", String.class, "Default: all.");

    VerifyCommand() {
        super("Check a collection's labels and indexes against its blocks.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) {
        String only = collection.orNull();
        List<String> collections = only != null
                ? List.of(only)
                : client.collections().stream().map(CollectionInfo::name).toList();
        boolean sound = true;
        for (String name : collections) {
            Json report = client.call(new Request("GET", name, "verify").parameter("document", document.orNull()));
            sound &= report.flag("sound");
            if (json.get()) {
                terminal.data(report + "\n");
            } else {
                print(name, report, terminal);
            }
        }
        return sound ? Sapwood.DONE : Sapwood.FAILED;
    }

    private static void print(String collection, Json report, Terminal terminal) {
        terminal.println(collection + (report.flag("sound") ? " is sound: " : " is NOT sound: ")
                + Stream.of("document", "block", "node", "posting")
                        .map(noun -> Text.count(report.number(noun + "s"), noun))
                        .collect(Collectors.joining(", "))
                + ", digest " + report.text("digest") + ".");
        for (Json fault : report.list("faults")) {
            terminal.println(Text.line(
                    "  " + (fault.has("document") ? fault.text("document") + ": " : "") + fault.text("detail")));
        }
    }
}
