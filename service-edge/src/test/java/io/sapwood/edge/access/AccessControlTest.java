package io.sapwood.edge.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AccessControlTest {
    @TempDir
    Path folder;

    @Test
    void aServiceListensBeyondLoopbackOnlyWithAccessControlOrLeave() throws IOException {
        assertThatThrownBy(() -> control("0.0.0.0", Map.of())).hasMessageContaining("could read and change all data");
        assertThat(control("127.0.0.1", Map.of()).asksForTokens()).isFalse();
        assertThat(control("0.0.0.0", Map.of("sapwood.access.insecure", "true")).asksForTokens())
                .isFalse();
        assertThat(control("0.0.0.0", Map.of("sapwood.access.tokens-file", file("").toString()))
                        .asksForTokens())
                .isTrue();
    }

    @Test
    void aTokenHasTheRightsOfItsLine() throws IOException {
        TokenFile tokens = new TokenFile(
                file("\uFEFF# staff\r\n\r\n0123456789abcdef\twrite:orders read:shop-* sql:stock # note\r\nsha256:"
                        + TokenFile.hash("short").toUpperCase(Locale.ROOT) + " read:*"));
        Rights rights = tokens.find("0123456789abcdef").orElseThrow();
        assertThat(Stream.of("orders", "orders2", "shop-1", "shop").filter(name -> rights.allow(Right.READ, name)))
                .containsExactly("orders", "shop-1");
        assertThat(rights.allow(Right.WRITE, "shop-1")).isFalse();
        assertThat(Stream.of("orders", "shop-1", "stock").filter(name -> rights.allow(Right.SQL, name)))
                .containsExactly("stock");
        assertThat(rights.allow(Right.READ, "stock")).isFalse();
        assertThat(tokens.find("short")).isPresent();
        assertThat(tokens.find("sha256:" + TokenFile.hash("short"))).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "secret read:*",
                "secret-0123456789",
                "secret-0123456789 all",
                "secret-0123456789 read:a*b",
                "0123456789abcdef write:*"
            })
    void aFaultyLineIsNamedButNotQuotedAndChangesNothing(String line) throws IOException {
        String sound = "0123456789abcdef read:*\n";
        TokenFile tokens = new TokenFile(file(sound));
        Path faulty = file(sound + line);
        assertThatThrownBy(() -> new TokenFile(faulty))
                .hasMessageStartingWith("Line 2 of")
                .hasMessageNotContaining("secret");
        tokens.reload();
        assertThat(tokens.find("0123456789abcdef").orElseThrow().allow(Right.WRITE, "a"))
                .isFalse();
    }

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("tokens"), text);
    }

    private static AccessControl control(String host, Map<String, String> settings) {
        return new AccessControl(name -> Optional.ofNullable(settings.get(name)), host);
    }
}
