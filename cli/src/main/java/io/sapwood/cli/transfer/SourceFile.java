package io.sapwood.cli.transfer;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;

/**
 * A file to be stored as a document.
 *
 * @param file on disk or in an open zip archive
 * @param shown what to call the file in a message
 * @param size the file's bytes, still compressed if it is gzipped
 * @param exported whether a manifest lists it: then it is UTF-8, and its resources are listed too
 */
record SourceFile(String name, Path file, String shown, long size, boolean gzipped, boolean exported) {
    private static final int UNUSUAL_COMPRESSION_RATIO = 100;

    /** The XML. */
    InputStream open() throws IOException {
        InputStream in = Files.newInputStream(file);
        try {
            return gzipped ? new GZIPInputStream(in) : in;
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    /** Whether this is an archive's entry that swells as a zip bomb does. */
    boolean swells() throws IOException {
        return file.getFileSystem().supportedFileAttributeViews().contains("zip")
                && size / UNUSUAL_COMPRESSION_RATIO > (Long) Files.getAttribute(file, "zip:compressedSize");
    }
}
