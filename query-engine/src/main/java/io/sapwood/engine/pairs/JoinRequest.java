package io.sapwood.engine.pairs;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.engine.join.JoinAlgorithm;
import io.sapwood.engine.join.Relation;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Fields;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A caller's request for one structural join.
 *
 * @param document the only document to join, or null for all of the collection
 * @param limit how many pairs to list; all are counted
 * @param after the token of a write that the answer must include
 * @param at a token or a time, as of which the collection is read
 */
public record JoinRequest(
        PathPattern ancestor,
        PathPattern descendant,
        Relation relation,
        JoinAlgorithm algorithm,
        @Nullable String document,
        long limit,
        @Nullable String after,
        @Nullable String at,
        boolean explain) {
    private static final List<String> FIELDS = List.of(
            "ancestor",
            "descendant",
            "axis",
            "distance",
            "algorithm",
            "document",
            "namespaces",
            "limit",
            "after",
            "at",
            "explain");

    public static JoinRequest parse(JsonNode json) {
        Fields fields = new Fields(json, "The join request", ErrorCode.BAD_REQUEST, FIELDS);
        return new JoinRequest(
                pattern(fields, "ancestor"),
                pattern(fields, "descendant"),
                relation(fields),
                algorithm(fields),
                fields.optionalString("document"),
                fields.number("limit", 0, Long.MAX_VALUE, Long.MAX_VALUE),
                fields.optionalString("after"),
                fields.optionalString("at"),
                fields.bool("explain", false));
    }

    private static PathPattern pattern(Fields fields, String side) {
        String text = fields.string(side);
        Map<String, String> namespaces = fields.stringMap("namespaces");
        try {
            return PathPattern.parse(text, namespaces);
        } catch (SapwoodException e) {
            throw e.within("\"" + side + "\"");
        }
    }

    private static Relation relation(Fields fields) {
        String axis = fields.has("axis") ? fields.string("axis") : "descendant";
        Relation relation = switch (axis) {
            case "descendant" -> Relation.DESCENDANT;
            case "child" -> Relation.CHILD;
            case "only-child" -> Relation.ONLY_CHILD;
            case "near" -> Relation.near((int) fields.number("distance", 1, Integer.MAX_VALUE, 1));
            default ->
                throw ErrorCode.BAD_REQUEST.error(
                        "\"axis\" must be one of descendant, child, only-child, near, not \"" + axis + "\".");
        };
        if (axis.equals("near") != fields.has("distance")) {
            throw ErrorCode.BAD_REQUEST.error("The axis \"near\", and no other, needs a \"distance\": the most levels "
                    + "that the descendant may lie below the ancestor.");
        }
        return relation;
    }

    private static JoinAlgorithm algorithm(Fields fields) {
        if (!fields.has("algorithm")) {
            return JoinAlgorithm.AUTO;
        }
        String name = fields.string("algorithm");
        for (JoinAlgorithm algorithm : JoinAlgorithm.values()) {
            if (algorithm.toString().equals(name)) {
                return algorithm;
            }
        }
        String names = Stream.of(JoinAlgorithm.values()).map(String::valueOf).collect(Collectors.joining(", "));
        throw ErrorCode.BAD_REQUEST.error("\"algorithm\" must be one of " + names + ", not \"" + name + "\".");
    }
}
