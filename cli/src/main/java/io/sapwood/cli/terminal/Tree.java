package io.sapwood.cli.terminal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** A heading with lines of detail, and the branches that hang from it. */
public record Tree(String heading, List<String> details, List<Tree> branches) {
    private record Pending(Tree tree, String lead, String indent) {}

    public void print(Terminal terminal) {
        Deque<Pending> pending = new ArrayDeque<>(List.of(new Pending(this, "", "")));
        while (!pending.isEmpty()) {
            Pending next = pending.pop();
            List<Tree> below = next.tree().branches;
            terminal.println(next.lead() + Text.line(next.tree().heading));
            for (String detail : next.tree().details) {
                terminal.println(next.indent() + (below.isEmpty() ? "    " : "│   ") + Text.line(detail));
            }
            for (int i = below.size() - 1; i >= 0; i--) {
                boolean last = i == below.size() - 1;
                pending.push(new Pending(
                        below.get(i), next.indent() + (last ? "└─ " : "├─ "), next.indent() + (last ? "   " : "│  ")));
            }
        }
    }
}
