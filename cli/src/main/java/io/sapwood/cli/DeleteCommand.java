package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import io.sapwood.client.Written;

final class DeleteCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection to delete from.");
    private final OptionalArgument<String> entry = syntax.optionalParameter("NAME", String.class, "The document.");
    private final Argument<Boolean> resource = syntax.flag("--resource", "NAME is a DTD or entity file.");
    private final Argument<Boolean> all =
            syntax.flag("--all", "Delete the collection with its documents, resources and settings.");

    DeleteCommand() {
        super("Delete a document or a whole collection.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) {
        String name = entry.orNull();
        if (name == null ? !all.get() || resource.get() : all.get() || name.isEmpty()) {
            throw wrongUsage("Give either the name of what to delete, or --all for the whole collection.");
        }
        SapwoodCollection from = client.collection(collection.get());
        Written reply = name == null ? from.drop() : resource.get() ? from.deleteResource(name) : from.delete(name);
        String summary = name == null
                ? "Deleted the collection " + collection.get() + "."
                : "Deleted " + name + " from " + collection.get() + ".";
        terminal.data((json.get() ? reply.toString() : summary) + "\n");
        return Sapwood.DONE;
    }
}
