package io.sapwood.store.rocks;

/** RocksDB or its disk failed. */
public final class StoreException extends RuntimeException {
    private static final long serialVersionUID = 1;

    StoreException(Exception cause) {
        super(cause.getMessage(), cause);
    }
}
