package io.sapwood.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.terminal.ErrorExcerpt;
import io.sapwood.cli.terminal.ProgressBar;
import io.sapwood.client.Failure;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.CRC32;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/** Sends documents: small ones together as a zip stream, the others each as a stream of its own. */
final class Uploader {
    private static final int SMALL_BYTES = 1 << 20;
    private static final int BATCH_BYTES = 4 << 20;
    private static final int BATCH_DOCUMENTS = 2_000;
    private static final int ENTRY_OVERHEAD_BYTES = 512;

    private final SapwoodClient client;
    private final String collection;
    private final @Nullable Charset encoding;
    private final Map<String, String> notation;
    private final ProgressBar progress;
    private final TransferReport report;

    Uploader(
            SapwoodClient client,
            String collection,
            Loader.Options options,
            ProgressBar progress,
            TransferReport report) {
        this.client = client;
        this.collection = collection;
        encoding = options.encoding();
        notation = options.notation();
        this.progress = progress;
        this.report = report;
    }

    void send(List<SourceFile> documents) {
        ParallelTransfers.forEach(batches(documents), batch -> {
            List<SourceFile> left = batch.size() == 1 ? batch : sendTogether(batch);
            left.forEach(this::sendAlone);
        });
    }

    private static List<List<SourceFile>> batches(List<SourceFile> documents) {
        List<List<SourceFile>> batches = new ArrayList<>();
        List<SourceFile> open = new ArrayList<>();
        long bytes = 0;
        for (SourceFile document : documents) {
            if (document.size() > SMALL_BYTES) {
                batches.add(List.of(document));
                continue;
            }
            // A request states one encoding, and an export's may differ from that of the other files.
            if (open.isEmpty()
                    || open.size() == BATCH_DOCUMENTS
                    || bytes >= BATCH_BYTES
                    || open.get(0).exported() != document.exported()) {
                open = new ArrayList<>();
                batches.add(open);
                bytes = 0;
            }
            open.add(document);
            bytes += document.size();
        }
        return batches;
    }

    /** Returns the documents that have to go alone: those that inflate to no small size, or all if refused as one. */
    private List<SourceFile> sendTogether(List<SourceFile> batch) {
        List<SourceFile> left = new ArrayList<>();
        Map<String, SourceFile> packed = new LinkedHashMap<>();
        ByteArrayOutputStream archive = new ByteArrayOutputStream(expectedBytes(batch));
        byte[] content = new byte[SMALL_BYTES + 1];
        try (ZipOutputStream zip = new ZipOutputStream(archive)) {
            for (SourceFile document : batch) {
                int length = readIfSmall(document, content);
                if (length < 0) {
                    left.add(document);
                } else {
                    store(zip, document.name(), content, length);
                    packed.put(document.name(), document);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (packed.isEmpty()) {
            return left;
        }
        Json reply;
        try {
            reply = client.call(new Request("POST", collection, "documents")
                    .parameters(notation)
                    .body(contentType("application/zip", batch.get(0)), archive::writeTo));
        } catch (Failure failure) {
            if (ParallelTransfers.endsAll(failure)) {
                throw failure;
            }
            return batch;
        }
        for (Json result : reply.list("documents")) {
            SourceFile document = packed.get(result.text("name"));
            Failure failure = result.has("error") ? Failure.of(result.get("error")) : null;
            if (document != null && (failure == null || !ParallelTransfers.endsAll(failure))) {
                packed.remove(document.name());
                progress.advance(document.size());
                report.addReply(document.shown(), result);
                finish(document, failure);
            }
        }
        left.addAll(packed.values());
        return left;
    }

    private static int expectedBytes(List<SourceFile> batch) {
        return (int) batch.stream()
                .mapToLong(document -> document.size() + ENTRY_OVERHEAD_BYTES)
                .sum();
    }

    /** Returns the length, or -1, also for a file that cannot be read, whose fault is reported when it goes alone. */
    private static int readIfSmall(SourceFile document, byte[] content) {
        try (InputStream in = document.open()) {
            int length = in.readNBytes(content, 0, content.length);
            return length > SMALL_BYTES ? -1 : length;
        } catch (IOException e) {
            return -1;
        }
    }

    private static void store(ZipOutputStream zip, String name, byte[] content, int length) throws IOException {
        CRC32 checksum = new CRC32();
        checksum.update(content, 0, length);
        ZipEntry entry = new ZipEntry(name);
        entry.setMethod(ZipEntry.STORED);
        entry.setSize(length);
        entry.setCrc(checksum.getValue());
        zip.putNextEntry(entry);
        zip.write(content, 0, length);
    }

    private void sendAlone(SourceFile document) {
        Failure refusal = null;
        try {
            // What swells goes compressed, so that the server's limit on decompression is the one that judges it.
            boolean compress = !document.gzipped() && document.swells();
            AtomicLong sent = new AtomicLong();
            Json reply = client.call(new Request("PUT", collection, "documents", document.name())
                    .parameters(notation)
                    .header("Content-Encoding", document.gzipped() || compress ? "gzip" : null)
                    .body(contentType("application/xml", document), out -> {
                        progress.advance(-sent.getAndSet(0));
                        if (compress) {
                            GZIPOutputStream gzip = new GZIPOutputStream(out);
                            copy(document, gzip, sent);
                            gzip.finish();
                        } else {
                            copy(document, out, sent);
                        }
                    }));
            report.addReply(document.shown(), reply);
        } catch (IOException e) {
            refusal = Failure.of(e);
        } catch (Failure failure) {
            if (ParallelTransfers.endsAll(failure)) {
                throw failure;
            }
            refusal = failure;
        }
        finish(document, refusal);
    }

    private void copy(SourceFile document, OutputStream out, AtomicLong sent) throws IOException {
        byte[] buffer = new byte[1 << 16];

        try (InputStream in = Files.newInputStream(document.file())) {
            for (int length = in.read(buffer); length >= 0; length = in.read(buffer)) {
                if (sent.addAndGet(length) > document.size()) {
                    throw new IOException("It is longer than its stated size");
                }

                out.write(buffer, 0, length);

                progress.advance(length);
            }
        }
    }

    private void finish(SourceFile document, @Nullable Failure failure) {
        if (failure == null) {
            report.addDocument(document.size());
        } else {
            report.addFailure(document.shown(), failure, excerpt(document, failure));
        }
    }

    private String excerpt(SourceFile document, Failure failure) {
        try (Reader reader =
                new InputStreamReader(document.open(), Objects.requireNonNullElse(statedEncoding(document), UTF_8))) {
            return ErrorExcerpt.of(reader, failure);
        } catch (IOException e) {
            return "";
        }
    }

    private String contentType(String type, SourceFile document) {
        Charset stated = statedEncoding(document);
        return stated == null ? type : type + "; charset=" + stated.name();
    }

    private @Nullable Charset statedEncoding(SourceFile document) {
        return document.exported() ? null : encoding;
    }
}
