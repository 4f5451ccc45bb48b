package io.sapwood.ingest.write;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.xml.Transcript;
import io.sapwood.ingest.xml.XmlParser;
import io.sapwood.ingest.xml.XmlSource;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.fuzz.Mutations;
import io.sapwood.model.wire.Written;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;

class ZipBatchTest {
    private static final Limits LIMITS = Limits.DEFAULTS.with(Limit.INFLATION_BYTES, 100_000);
    private static final String BOMB = " ".repeat(10_000_000);

    @Test
    void reportsEachFileAndGoesOnAfterABadOne() throws IOException {
        byte[] zip = zip("a.xml", "<a/>", "folder/", "", "folder/b.xml", "<b>", "../c.xml", "<c/>", "문서 1.xml", "<d/>");
        assertThat(run(zip))
                .containsExactly("a.xml ok", "folder/b.xml malformed-xml", "../c.xml bad-name", "문서 1.xml ok");
    }

    @Test
    void sendsAFileOnlyOnceAnEarlierOneOfItsNameIsStored() throws IOException {
        byte[] twice = new String(zip("one", "<a/>", "two", "<b/>"), ISO_8859_1)
                .replace("two", "one")
                .getBytes(ISO_8859_1);
        List<String> steps = new CopyOnWriteArrayList<>();
        ZipBatch batch = new ZipBatch(LIMITS, (name, bytes) -> {
            steps.add("sent");
            return CompletableFuture.supplyAsync(
                    () -> {
                        steps.add("stored");
                        return Written.getDefaultInstance();
                    },
                    CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS));
        });
        Inflation inflation = new Inflation(LIMITS, new ByteArrayInputStream(twice));
        assertThat(batch.run(inflation.sent(), inflation).join()).hasSize(2);
        assertThat(steps).containsExactly("sent", "stored", "sent", "stored");
    }

    @Test
    void findsTheEndOfALongArchiveBeforeTheLongestComment() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.setComment("c".repeat(0xFFFF));
            zip.setLevel(0);
            zip.putNextEntry(new ZipEntry("a.xml"));
            zip.write(("<a>" + " ".repeat(300_000) + "</a>").getBytes(UTF_8));
        }
        assertThat(run(bytes.toByteArray())).containsExactly("a.xml ok");
        bytes.write(0);
        assertThat(run(bytes.toByteArray())).last().asString().endsWith("bad-request");
    }

    @Test
    void takesAnEmptyArchive() throws IOException {
        assertThat(run(zip())).isEmpty();
    }

    @Test
    void refusesWhatIsNoArchive() {
        assertThatThrownBy(() -> run("<document/>".getBytes(UTF_8))).hasMessageContaining("PUT it under its name");
        assertThatThrownBy(() -> run(new byte[0])).hasMessageContaining("not a whole zip archive");
    }

    @Test
    void neverTakesACutArchiveForAWholeOne() throws IOException {
        byte[] zip = zip("a.xml", "<a/>", "b.xml", "<b/>");
        for (int length = 0; length < zip.length - 10; length++) {
            try {
                assertThat(run(Arrays.copyOf(zip, length)))
                        .as("%d bytes", length)
                        .last()
                        .asString()
                        .endsWith("bad-request");
            } catch (SapwoodException e) {
                assertThat(e.code()).isEqualTo("bad-request");
            }
        }
    }

    @Test
    void refusesABombWhereverItLies() throws IOException {
        for (byte[] zip :
                List.of(zip("a.xml", "<a>" + BOMB + "</a>"), zip("a.xml", "not XML" + BOMB), zip("folder/", BOMB))) {
            assertThatThrownBy(() -> run(zip)).hasMessageContaining(Limit.INFLATION_RATIO.setting());
        }
        assertThat(run(zip("a.xml", "<a/>", "b.xml", BOMB, "c.xml", "<c/>")))
                .containsExactly("a.xml ok", "b.xml limit-exceeded");
    }

    @Test
    void givesOnlyOutcomesOrAClearErrorForADamagedArchive() throws IOException {
        byte[] zip = zip("a.xml", "<a>some text</a>", "b.xml", "<b/>");
        for (int seed = 0; seed < 5_000; seed++) {
            try {
                assertThat(run(Mutations.of(zip, new Random(seed))))
                        .as("seed %d", seed)
                        .hasSizeGreaterThan(1);
            } catch (SapwoodException e) {
                assertThat(e.status()).isEqualTo(400);
            }
        }
    }

    @Test
    void readsEveryMemberOfAGzipStream() throws IOException {
        ByteArrayOutputStream members = new ByteArrayOutputStream();
        for (String part : List.of("<a>", "</a>")) {
            try (GZIPOutputStream gzip = new GZIPOutputStream(members)) {
                gzip.write(part.getBytes(UTF_8));
            }
        }
        assertThat(new Inflation(LIMITS, new ByteArrayInputStream(members.toByteArray())).gunzipped())
                .hasContent("<a></a>");
    }

    private static List<String> run(byte[] zip) {
        XmlParser parser = new XmlParser(LIMITS);
        Inflation inflation = new Inflation(LIMITS, new ByteArrayInputStream(zip));
        ZipBatch batch = new ZipBatch(LIMITS, (name, bytes) -> {
            parser.parse(new XmlSource(name, bytes, null), Map.of(), false, new Transcript());
            return CompletableFuture.completedFuture(Written.getDefaultInstance());
        });
        return batch.run(inflation.sent(), inflation).join().stream()
                .map(outcome -> outcome.name() + " "
                        + (outcome.error() == null ? "ok" : outcome.error().code()))
                .toList();
    }

    private static byte[] zip(String... namesAndContents) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (int i = 0; i < namesAndContents.length; i += 2) {
                zip.putNextEntry(new ZipEntry(namesAndContents[i]));
                zip.write(namesAndContents[i + 1].getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }
}
