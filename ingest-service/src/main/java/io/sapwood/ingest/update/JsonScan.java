package io.sapwood.ingest.update;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.filter.FilteringParserDelegate;
import com.fasterxml.jackson.core.filter.JsonPointerBasedFilter;
import com.fasterxml.jackson.core.filter.TokenFilter;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import java.io.IOException;

/** Passes over JSON that build nothing. Faults of syntax are left to the parse that builds the tree. */
final class JsonScan {
    private JsonScan() {}

    /** Counts up to the end, or to the first fault. */
    static long countTokens(byte[] json) {
        long count = 0;
        try (JsonParser parser = Json.MAPPER.createParser(json)) {
            while (parser.nextToken() != null) {
                count++;
            }
            return count;
        } catch (IOException e) {
            return count;
        }
    }

    /** The error, placed at the value that the JSON Pointer names, or at the start if there is none. */
    static SapwoodException place(SapwoodException error, byte[] json, String pointer) {
        try (JsonParser parser = new FilteringParserDelegate(
                Json.MAPPER.createParser(json),
                pointer.isEmpty() ? TokenFilter.INCLUDE_ALL : new JsonPointerBasedFilter(pointer),
                TokenFilter.Inclusion.ONLY_INCLUDE_ALL,
                false)) {
            boolean found = parser.nextToken() != null;
            JsonLocation at = parser.currentTokenLocation();
            return new SapwoodException(
                    error.status(),
                    error.code(),
                    error.getMessage(),
                    found ? at.getLineNr() : 1,
                    found ? at.getColumnNr() : 1);
        } catch (IOException e) {
            return error;
        }
    }
}
