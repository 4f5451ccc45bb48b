package io.sapwood.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jline.reader.Candidate;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.EOFError;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.Parser;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** The keyboard's side of the shell: the prompt, editing over several lines, the history and the tab key. */
final class LineEditor {
    /** A query in which only the word at the cursor is told apart. Nothing in it is escaped. */
    private record QueryLine(String line, int cursor, String word) implements CompletingParsedLine {
        @Override
        public int wordCursor() {
            return word.length();
        }

        @Override
        public int wordIndex() {
            return 0;
        }

        @Override
        public List<String> words() {
            return List.of(word);
        }

        @Override
        public CharSequence escape(CharSequence candidate, boolean complete) {
            return candidate;
        }

        @Override
        public int rawWordCursor() {
            return word.length();
        }

        @Override
        public int rawWordLength() {
            return word.length();
        }
    }

    private final Shell shell;
    private final Completions completions;
    private final Parser commandWords = new DefaultParser();

    LineEditor(Shell shell, Completions completions) {
        this.shell = shell;
        this.completions = completions;
    }

    /** Returns when the user leaves. */
    void run(@Nullable Path history) throws IOException {
        try (Terminal terminal = TerminalBuilder.builder()
                .system(true)
                .dumb(true)
                .encoding(UTF_8)
                .build()) {
            terminal.handle(Terminal.Signal.INT, signal -> shell.interrupt());
            LineReader reader = LineReaderBuilder.builder()
                    .terminal(terminal)
                    .appName("sapwood")
                    .parser(this::parse)
                    .completer((unused, line, candidates) -> candidates.addAll(complete(line)))
                    .variable(LineReader.SECONDARY_PROMPT_PATTERN, "%P.> ")
                    // In XQuery ! is an operator, and not a reference to the history.
                    .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                    .option(LineReader.Option.COMPLETE_MATCHER_TYPO, false)
                    .option(LineReader.Option.HISTORY_REDUCE_BLANKS, false)
                    .build();
            if (history != null) {
                reader.setVariable(LineReader.HISTORY_FILE, history);
            }
            while (!shell.hasEnded()) {
                try {
                    shell.execute(reader.readLine(shell.collection().orElse("sapwood") + "> "));
                } catch (UserInterruptException e) {
                    // Ctrl-C at the prompt gives up the entry.
                } catch (EndOfFileException e) {
                    return;
                }
            }
        }
    }

    private ParsedLine parse(String line, int cursor, Parser.ParseContext context) {
        // An empty line sends a query as it is, to hear what is wrong with it.
        if (context == Parser.ParseContext.ACCEPT_LINE && !line.endsWith("\n") && shell.isUnfinished(line)) {
            throw new EOFError(-1, -1, "The query is unfinished");
        }
        String before = line.substring(0, Math.min(cursor, line.length()));
        return Completions.isQuery(before)
                ? new QueryLine(line, cursor, before.substring(Completions.wordStart(before)))
                : commandWords.parse(line, cursor, context);
    }

    private List<Candidate> complete(ParsedLine line) {
        if (line instanceof QueryLine) {
            return candidates(completions.inQuery(line.line().substring(0, line.cursor())), false);
        }
        String word = line.word().substring(0, line.wordCursor());
        return completions
                .inCommand(line.words().subList(0, line.wordIndex()), word)
                .map(words -> candidates(words, true))
                .orElseGet(() -> files(word));
    }

    private static List<Candidate> files(String word) {
        String folder = word.substring(0, word.lastIndexOf('/') + 1);
        List<Candidate> files = new ArrayList<>();
        try (Stream<Path> entries = Files.list(Path.of(folder))) {
            entries.forEach(file -> {
                boolean isFolder = Files.isDirectory(file);
                files.addAll(candidates(List.of(folder + file.getFileName() + (isFolder ? "/" : "")), !isFolder));
            });
        } catch (IOException | UncheckedIOException e) {
            // What cannot be listed is not offered.
        }
        return files;
    }

    /** Those that could steer the terminal are left out. */
    private static List<Candidate> candidates(List<String> words, boolean thenSpace) {
        return words.stream()
                .filter(word -> word.equals(Text.line(word)))
                .map(word -> new Candidate(word, word, null, null, null, null, thenSpace))
                .toList();
    }
}
