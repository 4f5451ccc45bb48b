package io.sapwood.cli.terminal;

/** Shows how much of a known amount of work is done. Many threads may advance it. */
public final class ProgressBar implements AutoCloseable {
    private static final int WIDTH = 30;

    private final Terminal terminal;
    private final long total;
    private final String label;
    private long done;
    private int shownPercent = -1;

    public ProgressBar(Terminal terminal, long total, String label) {
        this.terminal = terminal;
        this.total = Math.max(total, 1);
        this.label = label;
    }

    /** A negative amount takes back work that has to be repeated. */
    public synchronized void advance(long amount) {
        done += amount;
        int percent = (int) Math.max(0, Math.min(100, 100 * done / total));
        if (percent != shownPercent) {
            shownPercent = percent;
            int filled = percent * WIDTH / 100;
            terminal.status("█".repeat(filled) + "░".repeat(WIDTH - filled) + " " + percent + "% of " + label);
        }
    }

    @Override
    public void close() {
        terminal.status("");
    }
}
