package io.sapwood.mirror;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.postgresql.PostgreSQLContainer;

/**
 * A real PostgreSQL for all tests of a JVM: a container where Docker answers, or else a server of the local installation,
 * on loopback. With neither, a test that asks for it is skipped, or fails if {@code -Dpostgres=required} is given.
 */
public final class Postgres {
    private static final String USER = "sapwood";
    private static final AtomicInteger DATABASES = new AtomicInteger();
    private static Optional<Postgres> instance;

    private final String address;

    private Postgres(String address) {
        this.address = address;
    }

    public static synchronized Postgres get() {
        if (instance == null) {
            instance = inContainer().or(() -> binaries().map(Postgres::local));
        }
        if (instance.isEmpty()) {
            assertThat(System.getProperty("postgres"))
                    .as("PostgreSQL is required, and there is none")
                    .isNull();
            System.out.println("A test is skipped: it needs Docker, or PostgreSQL's initdb and pg_ctl.");
        }
        assumeTrue(instance.isPresent(), "There is no PostgreSQL");
        return instance.get();
    }

    /** Makes an empty database, and gives its URL with the credentials in it. */
    public String newDatabase() {
        String name = "test" + DATABASES.incrementAndGet();
        administer("create database " + name);
        return url(name);
    }

    /** The same for a user who owns the schema sapwood, and may create no other. */
    public String newDatabaseWithSchema() {
        String url = newDatabase();
        String owner = "owner" + DATABASES.incrementAndGet();
        execute(url, "create user " + owner + " password '" + USER + "'; create schema sapwood authorization " + owner);
        return url.replace("user=" + USER, "user=" + owner);
    }

    /** Cuts a database's connections, and refuses new ones until it is let back. */
    public void setAway(String url, boolean away) {
        String name = url.replaceFirst(".*/(\\w+)\\?.*", "$1");
        administer("alter database " + name + " allow_connections " + !away);
        if (away) {
            administer("select pg_terminate_backend(pid, 60000) from pg_stat_activity where datname = '" + name + "'");
        }
    }

    private String url(String database) {
        return "jdbc:postgresql://" + address + "/" + database + "?user=" + USER + "&password=" + USER;
    }

    private void administer(String sql) {
        execute(url("postgres"), sql);
    }

    private static void execute(String url, String sql) {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Optional<Postgres> inContainer() {
        if (!DockerClientFactory.instance().isDockerAvailable()) {
            return Optional.empty();
        }
        PostgreSQLContainer container =
                new PostgreSQLContainer("postgres:17").withUsername(USER).withPassword(USER);
        container.start();
        return Optional.of(new Postgres(container.getHost() + ":" + container.getFirstMappedPort()));
    }

    /** Debian keeps the server's programs off the PATH. */
    private static Optional<Path> binaries() {
        Stream<Path> versions = Stream.ofNullable(new File("/usr/lib/postgresql").listFiles())
                .flatMap(Stream::of)
                .map(version -> version.toPath().resolve("bin"));
        return Stream.concat(
                        Stream.of(System.getenv("PATH").split(File.pathSeparator))
                                .map(Path::of),
                        versions)
                .filter(folder -> Files.isExecutable(folder.resolve("initdb")))
                .findFirst();
    }

    private static Postgres local(Path binaries) {
        try {
            Path folder = Files.createTempDirectory("sapwood-postgres");
            List<String> asOwner = owner(folder);
            int port;
            try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                port = socket.getLocalPort();
            }
            String control = binaries.resolve("pg_ctl").toString();
            String settings = "-h 127.0.0.1 -p " + port + " -c unix_socket_directories= -c fsync=off";
            run(
                    folder,
                    asOwner,
                    control,
                    "init",
                    "-D",
                    "data",
                    "-o",
                    "-U " + USER + " -A trust -E UTF8 --no-locale --no-sync");
            run(folder, asOwner, control, "start", "-D", "data", "-l", "log", "-o", settings);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                run(folder, asOwner, control, "stop", "-D", "data", "-m", "immediate");
                run(folder.getParent(), List.of(), "rm", "-r", folder.toString());
            }));
            return new Postgres("127.0.0.1:" + port);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** PostgreSQL refuses to run as root. Gives what goes before a command to run it as the folder's owner. */
    private static List<String> owner(Path folder) throws IOException {
        if (!System.getProperty("user.name").equals("root")) {
            return List.of();
        }
        Files.setOwner(
                folder, folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("nobody"));
        return List.of("setpriv", "--reuid=nobody", "--regid=65534", "--clear-groups");
    }

    private static void run(Path folder, List<String> prefix, String... command) {
        try {
            Process process = new ProcessBuilder(
                            Stream.concat(prefix.stream(), Stream.of(command)).toList())
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .start();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.onExit().join().exitValue()).as(output).isZero();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
