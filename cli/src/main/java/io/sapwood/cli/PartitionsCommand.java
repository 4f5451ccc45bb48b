package io.sapwood.cli;

import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.util.Map;

final class PartitionsCommand extends ClientCommand {
    private final OptionalArgument<String> skip =
            syntax.option("--skip PARTITION:OFFSET", String.class, "Refuse the write that this partition is stuck on.");

    PartitionsCommand() {
        super("Show the write that each partition has next, or skip one.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) {
        String event = skip.orNull();
        Json reply = client.call(event == null ? Request.at("GET", "/v1/partitions") : skipping(event));
        if (json.get()) {
            terminal.data(reply + "\n");
        } else if (event == null) {
            reply.list("partitions").forEach(partition -> terminal.println(describe(partition)));
        } else {
            terminal.println(
                    "Event " + event + " will be refused when its labeler next tries it. Restart one that hangs.");
        }
        return Sapwood.DONE;
    }

    private Request skipping(String event) {
        if (!event.matches("(0|[1-9]\\d{0,5}):(0|[1-9]\\d{0,17})")) {
            throw wrongUsage("--skip takes a partition and an offset, such as 2:1507.");
        }
        String[] parts = event.split(":", -1);
        return Request.at("POST", "/v1/partitions/skip")
                .json(new Json(Map.of("partition", Long.parseLong(parts[0]), "offset", Long.parseLong(parts[1]))));
    }

    private static String describe(Json partition) {
        String name = "Partition " + partition.number("partition");
        if (!partition.has("next")) {
            return name + " has nothing waiting.";
        }
        Json next = partition.get("next");
        return Text.line(name + " has up to " + Text.count(partition.number("waiting"), "event")
                + " waiting. The next is "
                + partition.number("partition") + ":" + next.number("offset") + " (" + next.text("kind") + " of "
                + next.text("document") + " in " + next.text("collection") + "), sent "
                + Text.number(next.number("ageSeconds")) + " s ago.");
    }
}
