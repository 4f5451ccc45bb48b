package io.sapwood.ingest.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.catalog.Names;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.wire.Written;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Stores the files of one zip stream as documents, without waiting for one before it sends the next.
 *
 * <p>Each document succeeds or fails alone. If the archive itself breaks, that is the last outcome, or the refusal of
 * the whole request if no document had been sent.
 */
public final class ZipBatch {
    /** What became of one file. Exactly one of {@code written} and {@code error} is present. */
    public record Outcome(
            String name,
            @Nullable Written written,
            @Nullable SapwoodException error) {}

    /** Stores one file of the archive. */
    public interface Loader {
        CompletableFuture<Written> load(String name, InputStream bytes) throws IOException;
    }

    /** Longer than any legal name, so a name that is cut to this is still refused. */
    private static final int MAX_ECHOED_CHARS = 1_025;

    private final Limits limits;
    private final Loader loader;
    private final List<CompletableFuture<Outcome>> outcomes = new ArrayList<>();
    /** The last file that was sent under each name. */
    private final Map<String, CompletableFuture<Outcome>> sent = new HashMap<>();

    /** The file being read, or empty between files. */
    private String current = "";

    public ZipBatch(Limits limits, Loader loader) {
        this.limits = limits;
        this.loader = loader;
    }

    /** Blocks until the archive has been read. The outcomes are in its order. */
    public CompletableFuture<List<Outcome>> run(InputStream archive, Inflation inflation) {
        try {
            readAll(archive, inflation);
        } catch (IOException e) {
            broke(ErrorCode.BAD_REQUEST.error("The body is not a whole zip archive: " + e.getMessage() + "."));
        } catch (SapwoodException e) {
            broke(e);
        }
        return CompletableFuture.allOf(outcomes.toArray(CompletableFuture<?>[]::new))
                .thenApply(
                        done -> outcomes.stream().map(CompletableFuture::join).toList());
    }

    private void readAll(InputStream archive, Inflation inflation) throws IOException {
        ZipEnds raw = new ZipEnds(archive);
        try (ZipInputStream zip = new ZipInputStream(new BufferedInputStream(raw), UTF_8)) {
            InputStream file = inflation.watch(zip);
            long entries = 0;
            for (ZipEntry entry = next(zip); entry != null; entry = next(zip)) {
                current = entry.getName().substring(0, Math.min(entry.getName().length(), MAX_ECHOED_CHARS));
                limits.check(Limit.BATCH_DOCUMENTS, ++entries);
                CompletableFuture<Outcome> outcome = entry.isDirectory() ? null : load(current, file);
                // Skipping through the watched stream keeps a bomb from hiding behind an early fault.
                file.transferTo(OutputStream.nullOutputStream());
                if (outcome != null) {
                    outcomes.add(outcome);
                }
                current = "";
            }
            raw.requireEnd(entries);
        }
    }

    private static @Nullable ZipEntry next(ZipInputStream zip) throws IOException {
        try {
            return zip.getNextEntry();
        } catch (IllegalArgumentException e) {
            throw new ZipException("the name of a file in it is not UTF-8");
        }
    }

    private CompletableFuture<Outcome> load(String name, InputStream file) throws IOException {
        try {
            // A file could overtake a larger one, and of two with one name the later must win.
            Optional.ofNullable(sent.get(name)).ifPresent(CompletableFuture::join);
            CompletableFuture<Outcome> outcome = loader.load(Names.checkPath(name), file)
                    .handle((written, failure) -> new Outcome(name, written, (SapwoodException) failure));
            sent.put(name, outcome);
            return outcome;
        } catch (SapwoodException e) {
            if (e.status() == ErrorCode.TOO_MANY_REQUESTS.status() || e.status() >= ErrorCode.INTERNAL.status()) {
                // The files that follow would each wait as long, and fare no better.
                throw e;
            }
            return CompletableFuture.completedFuture(new Outcome(name, null, e));
        }
    }

    private void broke(SapwoodException error) {
        if (sent.isEmpty()) {
            throw current.isEmpty() ? error : error.within("\"" + current + "\"");
        }
        outcomes.add(CompletableFuture.completedFuture(
                new Outcome(current, null, error.within("The rest of the archive was not read"))));
    }
}
