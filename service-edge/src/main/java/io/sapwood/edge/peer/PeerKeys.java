package io.sapwood.edge.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * How replicas know one another. Each makes a pair of X25519 keys when it starts, and the public ones travel through Kafka. Two
 * replicas then share a secret that nobody else has, and each proves that with an HMAC of its own key. So no secret has to be
 * set, and none can be read from Kafka. Safe for any thread.
 */
public final class PeerKeys {
    static final String HEADER = "sapwood-peer";

    /** What this replica shows to one other, and what that shows in turn. */
    record Proofs(String own, String expected) {
        boolean accepts(@Nullable String shown) {
            return shown != null && MessageDigest.isEqual(shown.getBytes(UTF_8), expected.getBytes(UTF_8));
        }
    }

    private final KeyPair pair;
    private volatile Map<String, Proofs> byUrl = Map.of();

    public PeerKeys() {
        try {
            pair = KeyPairGenerator.getInstance("X25519").generateKeyPair();
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("Every JDK has X25519", e);
        }
    }

    public ByteString publicKey() {
        return ByteString.copyFrom(pair.getPublic().getEncoded());
    }

    /** From now on these are the peers, by URL, with their public keys. */
    public void trust(Map<String, ByteString> keys) {
        byUrl = keys.entrySet().stream()
                .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, peer -> proofs(peer.getValue())));
    }

    Set<String> urls() {
        return byUrl.keySet();
    }

    Optional<Proofs> of(String url) {
        return Optional.ofNullable(byUrl.get(url));
    }

    /** Those for the peer whose proof this is. */
    Optional<Proofs> recognise(@Nullable String shown) {
        return byUrl.values().stream().filter(proofs -> proofs.accepts(shown)).findAny();
    }

    private Proofs proofs(ByteString theirs) {
        try {
            KeyAgreement agreement = KeyAgreement.getInstance("X25519");
            agreement.init(pair.getPrivate());
            agreement.doPhase(
                    KeyFactory.getInstance("X25519").generatePublic(new X509EncodedKeySpec(theirs.toByteArray())),
                    true);
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(agreement.generateSecret(), mac.getAlgorithm()));
            return new Proofs(
                    HexFormat.of().formatHex(mac.doFinal(publicKey().toByteArray())),
                    HexFormat.of().formatHex(mac.doFinal(theirs.toByteArray())));
        } catch (GeneralSecurityException e) {
            throw new IllegalArgumentException("A replica's public key is malformed", e);
        }
    }
}
