package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.standalone.examples.GrpcExample;
import io.sapwood.standalone.examples.HttpExample;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A server without access control: who may use it, and the examples of the manual. */
class OpenServerIT {
    private final Server server = Server.shared();

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", textBlock = """
            Host: localhost:PORT => 200
            Host: [::1]:PORT => 200
            Host: 127.0.0.1:PORT|Origin: http://127.0.0.1:PORT => 200
            Host: 127.0.0.1:PORT|Sec-Fetch-Site: same-origin => 200
            Host: rebound.example:PORT => 403
            Host: 127.0.0.1.example:PORT|Sec-Fetch-Site: same-origin => 403
            Host: 127.0.0.1:PORT|Origin: https://site.example => 403
            Host: 127.0.0.1:PORT|Origin: http://127.0.0.1:1 => 403
            Host: 127.0.0.1:PORT|Origin: null => 403
            Host: 127.0.0.1:PORT|Sec-Fetch-Site: cross-site => 403
            Host: localhost:PORT|Sec-Fetch-Site: same-site => 403
            """)
    void otherSitesPagesAreRefused(String headers, int status) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
            String lines = headers.replace("PORT", "" + server.port()).replace("|", "\r\n");
            socket.getOutputStream().write(("GET /v1/collections HTTP/1.1\r\n" + lines + "\r\n\r\n").getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
                    .isEqualTo("HTTP/1.1 " + status);
        }
    }

    @Test
    void theExamplesRun() throws Exception {
        assertThat(HttpExample.run(server.url())).isEqualTo("Alder\nRowan");
        assertThat(GrpcExample.run("127.0.0.1:" + server.port())).containsExactly("Alder", "Rowan");
    }
}
