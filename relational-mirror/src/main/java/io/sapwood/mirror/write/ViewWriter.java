package io.sapwood.mirror.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.mirror.table.DatabaseException;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.MirrorDatabase;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.view.SqlView;
import io.sapwood.mirror.view.ViewSql;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.SapwoodException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the collections' views as views of PostgreSQL, for other programs to read. The comment on each says whose it is, and
 * has a checksum of its definition. A view that cannot be changed, as another depends on it, holds nothing else up.
 */
final class ViewWriter {
    private static final Logger LOG = LoggerFactory.getLogger(ViewWriter.class);
    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final Pattern COMMENT = Pattern.compile("Kept by Sapwood for the collection (\\d{1,18}) \\(.*\\)");

    private record Wanted(Sql query, String comment) {}

    private final MirrorSource source;
    private final MirrorDatabase database;
    private final Set<String> failing = new HashSet<>();
    private long writtenAt = -1;
    private long triedNanos;

    ViewWriter(MirrorSource source, MirrorDatabase database) {
        this.source = source;
        this.database = database;
    }

    /** @param catalog the position that the collections are as of */
    void advance(List<CollectionInfo> mirrored, long catalog) {
        if (writtenAt == catalog && (failing.isEmpty() || System.nanoTime() - triedNanos < RETRY_NANOS)) {
            return;
        }
        Map<String, Wanted> wanted = wanted(mirrored);
        Map<String, String> present = present();
        Set<String> failedBefore = Set.copyOf(failing);
        failing.clear();
        present.forEach((name, comment) -> {
            Matcher mark = COMMENT.matcher(comment);
            long owner = mark.matches() ? Long.parseLong(mark.group(1)) : Long.MAX_VALUE;
            // A replica knows nothing of the views of a collection that it does not copy, or has yet to hear of.
            boolean known = mirrored.stream().anyMatch(collection -> collection.id() == owner)
                    || (owner <= catalog && !source.isMirrored(owner));
            if (known && !wanted.containsKey(name)) {
                change(name, failedBefore, List.of(List.of(drop(name))));
            }
        });
        wanted.forEach((name, view) -> {
            if (!view.comment().equals(present.get(name))) {
                Sql create = Sql.of("create or replace view sapwood.%s as %s", Sql.name(name), view.query());
                Sql comment = Sql.of("comment on view sapwood.%s is %s", Sql.name(name), Sql.literal(view.comment()));
                // Replacing a view keeps its grants, but may only add columns.
                change(name, failedBefore, List.of(List.of(create, comment), List.of(drop(name), create, comment)));
            }
        });
        writtenAt = catalog;
        triedNanos = System.nanoTime();
    }

    private static Map<String, Wanted> wanted(List<CollectionInfo> mirrored) {
        Map<String, Wanted> wanted = new HashMap<>();
        for (CollectionInfo collection : mirrored) {
            for (String name : SqlView.namesIn(collection)) {
                try {
                    Sql query =
                            new ViewSql(SqlView.read(collection, name), collection.id(), Dialect.POSTGRESQL).query();
                    UUID checksum = UUID.nameUUIDFromBytes(query.text().getBytes(UTF_8));
                    wanted.put(
                            SqlView.sharedName(collection, name),
                            new Wanted(
                                    query,
                                    "Kept by Sapwood for the collection " + collection.id() + " (" + checksum + ")"));
                } catch (SapwoodException e) {
                    LOG.debug("The view {} is left out. The list of views says why", name, e);
                }
            }
        }
        return wanted;
    }

    /** The comments, by the names of the schema's views. */
    private Map<String, String> present() {
        try (Session session = database.write()) {
            Sql views = Sql.of("select relname, coalesce(obj_description(oid, 'pg_class'), '') from pg_class"
                    + " where relnamespace = 'sapwood'::regnamespace and relkind = 'v'");
            return session.list(views, row -> Map.entry(row.string(0), row.string(1))).stream()
                    .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
        }
    }

    /** Runs the first of the transactions that succeeds. */
    private void change(String name, Set<String> failedBefore, List<List<Sql>> ways) {
        String reason = "";
        for (List<Sql> statements : ways) {
            try (Session session = database.write()) {
                session.update(Sql.of("set local lock_timeout = '500ms'"));
                statements.forEach(session::update);
                session.commit();
                return;
            } catch (DatabaseException e) {
                reason = String.valueOf(e.getMessage());
            }
        }
        failing.add(name);
        if (!failedBefore.contains(name)) {
            LOG.warn("The view \"{}\" could not be changed in PostgreSQL, and will be tried again: {}", name, reason);
        }
    }

    private static Sql drop(String name) {
        return Sql.of("drop view if exists sapwood.%s", Sql.name(name));
    }
}
