package io.sapwood.model.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import java.util.Random;

/** Damages inputs at random. */
public final class Mutations {
    private static final byte[] MEANINGFUL = "<>&;%\"'[]{}:,/\\#-?!=x0 \n\0".getBytes(UTF_8);

    private Mutations() {}

    /** A copy in which a few bytes are changed, removed, repeated or added. */
    public static byte[] of(byte[] sound, Random random) {
        ByteString bytes = ByteString.copyFrom(sound);
        for (int edits = 1 + random.nextInt(3); edits > 0 && !bytes.isEmpty(); edits--) {
            int start = random.nextInt(bytes.size());
            int end = Math.min(bytes.size(), start + random.nextInt(random.nextBoolean() ? 2 : 12));
            int from = random.nextInt(bytes.size());
            ByteString middle = switch (random.nextInt(4)) {
                case 0 -> ByteString.EMPTY;
                case 1 -> ByteString.copyFrom(new byte[] {(byte) random.nextInt()});
                case 2 -> ByteString.copyFrom(MEANINGFUL, random.nextInt(MEANINGFUL.length), 1);
                default -> bytes.substring(from, Math.min(bytes.size(), from + random.nextInt(20)));
            };
            bytes = bytes.substring(0, start).concat(middle).concat(bytes.substring(end));
        }
        return bytes.toByteArray();
    }
}
