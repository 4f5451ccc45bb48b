package io.sapwood.standalone;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.util.Base64;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** The tokens of the tests, and a certificate for their own addresses that signs itself. */
final class Secrets {
    static final String ADMIN = "admin-token-0123456789";
    static final String READER = "reader-token-0123456789";
    static final String STRANGER = "stranger-token-0123456789";
    static final String PASSWORD = "only-for-tests";

    final Path tokens;
    final Path keyStore;
    final Path certificate;
    final Path key;
    final SSLContext trust;

    Secrets(Path folder) {
        tokens = folder.resolve("tokens");
        keyStore = folder.resolve("keys.p12");
        certificate = folder.resolve("certificate.pem");
        key = folder.resolve("key.pem");
        Program.run(Stream.concat(
                        Stream.of(Program.tool("keytool"), "-keystore", keyStore.toString(), "-storepass", PASSWORD),
                        Stream.of(("-genkeypair -alias server -keyalg EC -dname CN=test -ext san=ip:127.0.0.1,ip:"
                                        + Network.SERVICES)
                                .split(" ")))
                .toArray(String[]::new));
        try {
            Files.writeString(tokens, ADMIN + " write:*\n" + READER + " read:*\n" + STRANGER + " write:other-*\n");
            KeyStore keys = KeyStore.getInstance(keyStore.toFile(), PASSWORD.toCharArray());
            Key secret = keys.getKey("server", PASSWORD.toCharArray());
            Files.writeString(
                    certificate,
                    pem("CERTIFICATE", keys.getCertificate("server").getEncoded()));
            Files.writeString(key, pem("PRIVATE KEY", secret.getEncoded()));
            TrustManagerFactory managers = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            managers.init(keys);
            trust = SSLContext.getInstance("TLS");
            trust.init(null, managers.getTrustManagers(), null);
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static String pem(String label, byte[] bytes) {
        return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
                .formatted(label, Base64.getMimeEncoder().encodeToString(bytes), label);
    }
}
