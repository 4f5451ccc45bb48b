package io.sapwood.query.history;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.Token;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The value of {@code at}: a token, or a time. */
public record PointInTime(String text, Optional<Token> token, OptionalLong timeMs) {
    /** A time without an offset is in UTC, and a date stands for its start. */
    public static PointInTime parse(String text) {
        if (text.startsWith("v")) {
            return new PointInTime(text, Optional.of(Token.parse(text)), OptionalLong.empty());
        }
        // The plus of an offset becomes a space in an address, unless it is escaped.
        String time = text.replaceFirst("^(.{10}) ", "$1T").replace(' ', '+');
        try {
            TemporalAccessor parsed = DateTimeFormatter.ISO_DATE_TIME.parseBest(
                    time.length() == "2031-01-01".length() ? time + "T00:00" : time,
                    Instant::from,
                    LocalDateTime::from);
            Instant instant =
                    parsed instanceof LocalDateTime local ? local.toInstant(ZoneOffset.UTC) : (Instant) parsed;
            return new PointInTime(text, Optional.empty(), OptionalLong.of(instant.toEpochMilli()));
        } catch (DateTimeException | ArithmeticException e) {
            throw ErrorCode.BAD_REQUEST.error("\"at\" must be the token of a write, or an ISO 8601 time such as"
                    + " 2031-05-04T12:00:00Z. It is \"" + text + "\".");
        }
    }

    /** By partition, the counts of node events that a token names. */
    Map<Integer, Long> events() {
        return token.map(Token::events).orElse(Map.of());
    }

    /** The token that a replica must have reached, for a read that also has this {@code after}. */
    public @Nullable String needs(@Nullable String after) {
        return token.map(own -> (after == null ? own : own.and(Token.parse(after))).toString())
                .orElse(after);
    }
}
