package io.sapwood.ingest.update;

import com.google.protobuf.ByteString;
import io.sapwood.model.wire.Update;
import io.sapwood.model.wire.UpdatePart;
import java.util.ArrayList;
import java.util.List;

/** Cuts up an update that is too large for one event. */
public final class UpdateParts {
    private static final int PART_BYTES = 512 << 10;

    private UpdateParts() {}

    public static boolean needed(Update update) {
        return update.getSerializedSize() > PART_BYTES;
    }

    public static List<UpdatePart> of(Update update) {
        ByteString bytes = update.toByteString();
        List<UpdatePart> parts = new ArrayList<>();
        for (int start = 0; start < bytes.size(); start += PART_BYTES) {
            int end = Math.min(start + PART_BYTES, bytes.size());
            parts.add(UpdatePart.newBuilder()
                    .setSequence(parts.size())
                    .setData(bytes.substring(start, end))
                    .setLast(end == bytes.size())
                    .build());
        }
        return parts;
    }
}
