package io.sapwood.cli;

import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "verify", description = "Check a collection's labels and indexes against its blocks.")
final class VerifyCommand extends ClientCommand {
    @Parameters(index = "0", arity = "0..1", paramLabel = "COLLECTION", description = "Default: all.")
    @Nullable
    String collection;

    @Parameters(index = "1", arity = "0..1", paramLabel = "DOCUMENT", description = "Default: all.")
    @Nullable
    String document;

    @Override
    int run(Server server, Terminal terminal) {
        List<String> collections = collection != null
                ? List.of(collection)
                : server.call(new Request("GET")).list("collections").stream()
                        .map(each -> each.text("name"))
                        .toList();
        boolean sound = true;
        for (String name : collections) {
            Json report = server.call(new Request("GET", name, "verify").parameter("document", document));
            sound &= report.flag("sound");
            if (json) {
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
