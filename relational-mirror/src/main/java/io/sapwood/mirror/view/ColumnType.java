package io.sapwood.mirror.view;

import io.sapwood.mirror.table.Sql;
import io.sapwood.model.error.ErrorCode;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a view's column holds. A value that is not of the type is null, so no document can make a view fail. */
public enum ColumnType {
    // A proposal takes the first of these that fits every value.
    INTEGER("[+-]?[0-9]{1,18}", Sql.of("bigint")),
    DECIMAL("[+-]?([0-9]{1,26}([.][0-9]{0,12})?|[.][0-9]{1,12})", Sql.of("decimal(38, 12)")),
    DOUBLE("", Sql.EMPTY),
    BOOLEAN("true|false|1|0", Sql.of("boolean")),
    DATE(Forms.DAY, Sql.of("date")),
    TIMESTAMP(Forms.DAY + Forms.TIME + Forms.ZONE + "?", Sql.of("timestamp with time zone")),
    TEXT("", Sql.EMPTY),

    /** The node's id. */
    NODE("", Sql.EMPTY),

    /** The name of the node's document. */
    DOCUMENT("", Sql.EMPTY);

    /** They admit only what exists, as PostgreSQL has no cast that may fail quietly. */
    private static final class Forms {
        static final String LEAP_YEAR = "([1-9][0-9](0[48]|[2468][048]|[13579][26])|([2468][048]|[13579][26])00)";
        static final String DAY =
                "([1-9][0-9]{3}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)|"
                        + LEAP_YEAR + "-02-29)";
        static final String TIME = "T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,9})?";
        static final String ZONE = "(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])";

        private Forms() {}
    }

    private final String form;
    private final Sql sqlType;

    ColumnType(String form, Sql sqlType) {
        this.form = form;
        this.sqlType = sqlType;
    }

    static ColumnType named(String label) {
        return Stream.of(values())
                .filter(type -> type.label().equals(label))
                .findAny()
                .orElseThrow(() -> ErrorCode.BAD_VIEW.error("There is no type \"" + label + "\". Choose one of "
                        + Stream.of(values()).map(ColumnType::label).collect(Collectors.joining(", ")) + "."));
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The value of the node that the table with this alias stands for. As text it is only that of the node's own row. */
    Sql of(Sql node) {
        Sql text = Sql.of("trim(%s.content, %s)", node, Sql.literal(" \t\n\r"));
        // A time without a zone is taken for UTC, whatever the session's is.
        Sql castable = this == TIMESTAMP
                ? Sql.of(
                        "%s || case when %s ~ %s then '' else 'Z' end",
                        text, text, Sql.literal("^.*" + Forms.ZONE + "$"))
                : text;
        return switch (this) {
            case TEXT -> Sql.of("%s.content", node);
            case DOUBLE -> Sql.of("%s.number", node);
            case NODE -> Sql.of("%s.id", node);
            case DOCUMENT -> Sql.of("(select d.name from sapwood.documents d where d.id = %s.document)", node);
            default ->
                Sql.of(
                        "cast(case when %s ~ %s then %s end as %s)",
                        text, Sql.literal("^(" + form + ")$"), castable, sqlType);
        };
    }
}
