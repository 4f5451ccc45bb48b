package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The contract of one standalone server, with tokens and TLS. */
class SecuredServerIT extends Contract {
    private Secrets secrets;
    private Server server;
    private Api api;

    @BeforeAll
    void start(@TempDir Path folder) {
        secrets = new Secrets(folder);
        server = new Server(
                folder.resolve("data"),
                "--tokens",
                secrets.tokens.toString(),
                "--tls-cert",
                secrets.certificate.toString(),
                "--tls-key",
                secrets.key.toString());
        api = new Api(server.port(), secrets).as(Secrets.ADMIN);
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @Override
    Api api() {
        return api;
    }

    @Test
    void thePortSpeaksOnlyTls() {
        assertThatThrownBy(() -> server.fetch("/q/health/ready")).isInstanceOf(UncheckedIOException.class);
    }

    @Test
    void theCommandLineTakesATokenAndAnAuthority() {
        List<String> list = List.of(
                Program.tool("java"),
                "-jar",
                "../cli/target/sapwood-cli.jar",
                "list",
                "--url",
                api.url(),
                "--token",
                Secrets.READER);
        assertThatThrownBy(() -> Program.run(list.toArray(String[]::new))).hasMessageContaining("name that with --ca");
        Program.run(Stream.concat(list.stream(), Stream.of("--ca", secrets.certificate.toString()))
                .toArray(String[]::new));
    }

    @Test
    void tokensComeAndGoWithoutARestart() throws IOException {
        String before = Files.readString(secrets.tokens);
        Api newcomer = api.as("a-token-for-a-newcomer");
        Files.writeString(secrets.tokens, before + "a-token-for-a-newcomer read:*\n");
        Server.await(server::output, () -> newcomer.get("").status() == 200);
        Files.writeString(secrets.tokens, before);
        Server.await(server::output, () -> newcomer.get("").status() == 401);
    }
}
