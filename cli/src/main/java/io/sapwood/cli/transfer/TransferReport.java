package io.sapwood.cli.transfer;

import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Failure;
import io.sapwood.client.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** What a load or an export moved and what it could not. Failures are shown as they happen. Thread-safe. */
public final class TransferReport {
    private static final int MAX_SKIPPED_SHOWN = 5;

    private final Terminal terminal;
    private final List<Json> failures = new ArrayList<>();
    private final List<Json> warnings = new ArrayList<>();
    private final Set<String> warningsShown = new HashSet<>();
    private final List<String> skipped = new ArrayList<>();
    private long documents;
    private long unchanged;
    private long resources;
    private long bytes;

    TransferReport(Terminal terminal) {
        this.terminal = terminal;
    }

    synchronized void addDocument(long size) {
        documents++;
        bytes += size;
    }

    synchronized void addResource() {
        resources++;
    }

    void addFailure(String file, Failure failure) {
        addFailure(file, failure, "");
    }

    synchronized void addFailure(String file, Failure failure, String excerpt) {
        failures.add(new Json(Map.of("file", file, "error", failure.problem())));
        terminal.complain(file + ": " + failure.getMessage(), excerpt);
    }

    /** Takes the server's reply about one file. Many files may share a warning, and only the first shows it. */
    synchronized void addReply(String file, Json reply) {
        unchanged += reply.flag("unchanged") ? 1 : 0;
        for (Json warning : reply.list("warnings")) {
            String detail = String.valueOf(warning.value());
            warnings.add(new Json(Map.of("file", file, "detail", detail)));
            if (warningsShown.add(detail)) {
                terminal.complain(file + ": warning: " + detail, "");
            }
        }
    }

    synchronized void addSkipped(List<String> files) {
        skipped.addAll(files);
        if (!files.isEmpty()) {
            terminal.complain(
                    "Skipped " + Text.count(files.size(), "file") + ": "
                            + String.join(", ", files.subList(0, Math.min(files.size(), MAX_SKIPPED_SHOWN)))
                            + (files.size() > MAX_SKIPPED_SHOWN ? " and others, which --json lists" : "")
                            + ". --include says which file names to take, such as '*.{xml,json,csv}'.",
                    "");
        }
    }

    public synchronized boolean isComplete() {
        return failures.isEmpty();
    }

    /** Such as "3 documents (1.2 MB) and 1 resource". */
    public synchronized String amount() {
        return Text.count(documents, "document") + " (" + Text.size(bytes) + ")"
                + (resources > 0 ? " and " + Text.count(resources, "resource") : "");
    }

    /** Such as "; 800 unchanged; 2 failed", or nothing. */
    public synchronized String shortfall() {
        return (unchanged == 0 ? "" : "; " + Text.number(unchanged) + " unchanged")
                + (failures.isEmpty() ? "" : "; " + Text.number(failures.size()) + " failed");
    }

    public synchronized Json toJson() {
        return new Json(new TreeMap<>(Map.of(
                "documents",
                documents,
                "unchanged",
                unchanged,
                "resources",
                resources,
                "bytes",
                bytes,
                "failures",
                List.copyOf(failures),
                "warnings",
                List.copyOf(warnings),
                "skipped",
                List.copyOf(skipped))));
    }
}
