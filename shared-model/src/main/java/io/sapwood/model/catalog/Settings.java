package io.sapwood.model.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Fields;
import io.sapwood.model.json.Json;
import java.util.List;
import java.util.Objects;

/**
 * The settings of a collection. Those that shape stored data are fixed at its creation.
 *
 * @param partitionDepth {@link #FROM_DATA}, or the depth down to which keyword postings are partitioned
 * @param partitionFactor {@link #FROM_DATA}, or the number of partitions that each level multiplies by
 * @param language empty, or one of {@link #LANGUAGES}
 * @param inlineElements local names of elements that do not end a word
 * @param shards how many partitions of the log its documents lie in, or {@link #ALL_PARTITIONS}
 */
public record Settings(
        int blockSize,
        boolean packSiblings,
        int sparseLevels,
        int bucketSize,
        int partitionDepth,
        int partitionFactor,
        boolean stripWhitespace,
        String language,
        List<String> inlineElements,
        boolean relationalMirror,
        int shards,
        Retention history) {
    public static final int FROM_DATA = -1;

    /** The shards of a collection whose catalog record names none. */
    public static final int ALL_PARTITIONS = 0;

    public static final Settings DEFAULTS = defaults(1);

    /** ISO 639-1 codes. */
    public static final List<String> LANGUAGES =
            List.of("da", "de", "en", "es", "fi", "fr", "hu", "it", "ko", "nl", "no", "pt", "ro", "ru", "sv", "tr");

    private static final List<String> FIELDS = List.of(
            "blockSize",
            "packSiblings",
            "sparseLevels",
            "bucketSize",
            "partitionDepth",
            "partitionFactor",
            "stripWhitespace",
            "language",
            "inlineElements",
            "relationalMirror",
            "shards",
            "history");
    private static final List<String> CHANGEABLE = List.of("stripWhitespace", "relationalMirror", "history");

    /** These settings, overridden by those that the JSON object gives. */
    public Settings with(JsonNode json) {
        Fields fields = new Fields(json, "The settings object", ErrorCode.BAD_SETTING, FIELDS);
        Settings merged = new Settings(
                (int) fields.number("blockSize", 1, 16_384, blockSize),
                fields.bool("packSiblings", packSiblings),
                (int) fields.number("sparseLevels", 0, 8, sparseLevels),
                (int) fields.number("bucketSize", 1, 256, bucketSize),
                (int) fields.number("partitionDepth", 0, 16, partitionDepth),
                (int) fields.number("partitionFactor", 1, 1 << 30, partitionFactor),
                fields.bool("stripWhitespace", stripWhitespace),
                fields.has("language") ? fields.string("language") : language,
                fields.has("inlineElements") ? fields.strings("inlineElements") : inlineElements,
                fields.bool("relationalMirror", relationalMirror),
                (int) fields.number("shards", 1, Integer.MAX_VALUE, shards),
                json.has("history") ? Retention.parse(fields.has("history") ? fields.string("history") : "") : history);
        if (!merged.language.isEmpty() && !LANGUAGES.contains(merged.language)) {
            throw ErrorCode.BAD_SETTING.error("There is no language \"" + merged.language + "\". Choose one of "
                    + String.join(", ", LANGUAGES) + ", or leave it out.");
        }
        if (merged.partitionFactor > 0 && Math.pow(merged.partitionFactor, merged.partitionDepth) > 0x1p62) {
            throw ErrorCode.BAD_SETTING.error("partitionFactor to the power of partitionDepth must not exceed 2^62.");
        }
        return merged;
    }

    /** Parses settings over the defaults. */
    public static Settings parse(String json) {
        return DEFAULTS.with(Json.parse(json.getBytes(UTF_8)));
    }

    static Settings ofCatalog(String json) {
        return defaults(ALL_PARTITIONS).with(Json.parse(json.getBytes(UTF_8)));
    }

    private static Settings defaults(int shards) {
        return new Settings(
                256, true, 2, 64, FROM_DATA, FROM_DATA, false, "", List.of(), false, shards, Retention.NONE);
    }

    public ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("blockSize", blockSize)
                .put("packSiblings", packSiblings)
                .put("sparseLevels", sparseLevels)
                .put("bucketSize", bucketSize)
                .put("partitionDepth", partitionDepth == FROM_DATA ? null : partitionDepth)
                .put("partitionFactor", partitionFactor == FROM_DATA ? null : partitionFactor)
                .put("stripWhitespace", stripWhitespace)
                .put("language", language.isEmpty() ? null : language)
                .put("relationalMirror", relationalMirror)
                .put("shards", shards == ALL_PARTITIONS ? null : shards);
        inlineElements.forEach(json.putArray("inlineElements")::add);
        return history.isOn() ? json.put("history", history.text()) : json;
    }

    /** The settings in which the other differs and that a collection cannot change. */
    public List<String> conflictsWith(Settings other) {
        JsonNode mine = toJson();
        JsonNode theirs = other.toJson();
        return FIELDS.stream()
                .filter(field -> !CHANGEABLE.contains(field) && !Objects.equals(mine.get(field), theirs.get(field)))
                .toList();
    }
}
