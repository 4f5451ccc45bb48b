package io.sapwood.edge.call;

import io.sapwood.edge.access.Rights;
import io.vertx.core.buffer.Buffer;
import org.jspecify.annotations.Nullable;

/** A call whose whole body is at hand when it begins. */
public abstract class HeldCall extends Call {
    private final Buffer body;
    private @Nullable Receiver receiver;

    protected HeldCall(Rights rights, Buffer body) {
        super(rights);
        this.body = body;
    }

    @Override
    public final long declaredLength() {
        return body.length();
    }

    @Override
    public final void receive(Receiver taker) {
        receiver = taker;
    }

    @Override
    public final void resume() {
        Receiver taker = receiver;
        receiver = null;
        if (taker != null) {
            taker.data(body);
            taker.end(true);
        }
    }

    @Override
    public final void pause() {}
}
