package io.sapwood.store.rocks;

/** The column families. Their values differ so much in size and churn that they compact best apart. */
public enum Family {
    RECORDS("default", 8 << 10),
    BLOCKS("blocks", 32 << 10),
    POSTINGS("postings", 16 << 10);

    final String rocksName;
    /** How much is compressed together, and so has to be unpacked for one read. */
    final int pageBytes;

    Family(String rocksName, int pageBytes) {
        this.pageBytes = pageBytes;
        this.rocksName = rocksName;
    }
}
