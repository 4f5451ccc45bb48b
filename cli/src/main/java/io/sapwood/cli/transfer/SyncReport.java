package io.sapwood.cli.transfer;

import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Json;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** What a sync did with each name, or would do. Thread-safe. */
public final class SyncReport {
    enum Action {
        SENT(""),
        DELETED(""),
        KEPT(" (changed on the server; --force restores the file's)"),
        LEFT(" (no longer in the folder; --delete removes it)"),
        UNCHANGED("");

        private final String reason;

        Action(String reason) {
            this.reason = reason;
        }

        private String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final TransferReport outcome;
    private final Map<Action, List<String>> names = new EnumMap<>(Action.class);

    SyncReport(Terminal terminal) {
        outcome = new TransferReport(terminal);
    }

    /** Its failures and warnings. */
    public TransferReport outcome() {
        return outcome;
    }

    synchronized void add(String name, Action action) {
        names.computeIfAbsent(action, unused -> new ArrayList<>()).add(name);
    }

    /** One for each name that is not the same on both sides. */
    public List<String> lines() {
        List<String> lines = new ArrayList<>();
        for (Action action : Action.values()) {
            if (action != Action.UNCHANGED) {
                names(action).forEach(name -> lines.add(action.word() + " " + Text.line(name) + action.reason));
            }
        }
        return lines;
    }

    /** Such as "2 sent, 7 unchanged; 1 failed". */
    public synchronized String summary() {
        StringJoiner counts = new StringJoiner(", ").setEmptyValue("0 sent");
        names.forEach((action, list) -> counts.add(Text.number(list.size()) + " " + action.word()));
        return counts + outcome.shortfall();
    }

    public Json toJson() {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (Action action : Action.values()) {
            fields.put(action.word(), action == Action.UNCHANGED ? names(action).size() : names(action));
        }
        Json problems = outcome.toJson();
        List.of("failures", "warnings").forEach(field -> fields.put(field, problems.list(field)));
        return new Json(fields);
    }

    private synchronized List<String> names(Action action) {
        return names.getOrDefault(action, List.of()).stream().sorted().toList();
    }
}
