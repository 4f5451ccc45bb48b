package io.sapwood.benchmarks.peer;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A server under measurement, with one collection. All but {@link #connect} are for one thread. */
interface MeasuredServer {
    /** A connection, for one thread. Every call returns once the whole answer has arrived. */
    interface Session extends Closeable {
        /** The items, unindented, with a line feed between them. */
        byte[] query(String query) throws IOException;

        /** The same for comparing, not for timing: a text or attribute node among the items is its bare value. */
        byte[] answer(String query) throws IOException;

        /** Fetches ten of the smallest elements that hold all the words, and returns how many there are. */
        long search(List<String> words) throws IOException;

        /** The first ten such elements in document order, each as its document's name and its path. */
        List<String> firstHits(List<String> words) throws IOException;

        /** Runs an updating query. */
        void update(String query) throws IOException;

        /** Inserts the XML as the last child of the target. */
        void insert(String document, String target, String xml) throws IOException;
    }

    ServerProcess process();

    /** Returns once the server takes requests. It finds what it had stored before it was stopped. */
    void start() throws IOException;

    /** Stores a file or folder, and returns once it can be queried and searched through all indexes. */
    void load(Path input) throws IOException;

    void drop() throws IOException;

    Session connect() throws IOException;
}
