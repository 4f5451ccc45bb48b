package io.sapwood.client;

import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** Gives each test a scripted server, and a client of it. The time limit only keeps a broken build from hanging. */
@Timeout(value = 2, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class ScriptedTest {
    ScriptedServer server;
    SapwoodClient client;
    SapwoodCollection collection;

    @BeforeEach
    void start() throws IOException {
        server = new ScriptedServer();
        client = SapwoodClient.connect(server.url());
        collection = client.collection("c");
    }

    @AfterEach
    void stop() {
        client.close();
        server.close();
    }

    static Failure failureOf(Runnable action) {
        return assertThrows(Failure.class, action::run);
    }

    static String problem(int status, String code) {
        return "{'status': " + status + ", 'code': '" + code + "', 'detail': 'No.'}";
    }
}
