package io.sapwood.store.rocks;

/** The column families. Their values differ so much in size and churn that they compact best apart. */
public enum Family {
    RECORDS("default"),
    BLOCKS("blocks"),
    POSTINGS("postings");

    final String rocksName;

    Family(String rocksName) {
        this.rocksName = rocksName;
    }
}
