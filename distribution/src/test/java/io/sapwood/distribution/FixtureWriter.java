package io.sapwood.distribution;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/** Has the archive store the {@link Sample}, and keeps the result as the fixture that the argument names. */
final class FixtureWriter {
    /** Native libraries, diagnostic logs and the broker's address: no data, and all made anew at a start. */
    private static final Pattern OF_THIS_RUN = Pattern.compile("\\w+/native(/.*)?|.*/LOG(\\.old.*)?|kafka\\.address");

    private FixtureWriter() {}

    public static void main(String[] args) throws IOException {
        Fixture fixture = new Fixture(args[0]);
        if (!fixture.name().matches("\\d[\\w.-]*")) {
            System.err.println("Name the fixture after its release, as in -Dfixture=1.2.0.");
            System.exit(2);
        }
        if (Files.exists(fixture.folder())) {
            System.err.println(fixture.folder() + " exists, and a fixture is never rewritten. Choose another name.");
            System.exit(1);
        }
        Path scratch = Files.createTempDirectory("sapwood-fixture-");
        try {
            write(fixture, scratch);
        } finally {
            Utils.delete(scratch.toFile());
        }
        System.out.println("Wrote " + fixture.folder().toAbsolutePath());
    }

    private static void write(Fixture fixture, Path scratch) throws IOException {
        Path data = scratch.resolve("data");
        List<Exchange> exchanges;
        try (Server server = new Server(Installation.unpack(scratch), data)) {
            exchanges = Sample.fill(server);
            server.stop();
        }
        List<Path> entries;
        try (Stream<Path> all = Files.walk(data)) {
            entries = all.skip(1)
                    .filter(entry -> !OF_THIS_RUN
                            .matcher(data.relativize(entry).toString())
                            .matches())
                    .sorted()
                    .toList();
        }
        for (Path entry : entries) {
            if (Files.isRegularFile(entry)
                    && Files.readString(entry, ISO_8859_1)
                            .contains(scratch.getFileName().toString())) {
                throw new IOException(data.relativize(entry) + " holds a path of this machine.");
            }
        }
        fixture.write(data, entries, exchanges);
    }
}
