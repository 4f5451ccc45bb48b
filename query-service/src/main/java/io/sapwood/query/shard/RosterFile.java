package io.sapwood.query.shard;

import io.sapwood.model.peer.Roster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The last roster, by which the first replica to return after all have stopped knows of the others. Losing it only moves data. */
final class RosterFile {
    private static final Logger LOG = LoggerFactory.getLogger(RosterFile.class);

    private final Path file;
    private final String log;

    RosterFile(Path folder, String log) {
        file = folder.resolve("roster");
        this.log = log;
    }

    /** Nobody is absent in it, so each member has the whole failover time from now on. */
    Roster read() {
        try {
            Roster.Builder roster = Roster.parseFrom(Files.readAllBytes(file)).toBuilder();
            roster.getMembersBuilderList()
                    .forEach(member -> member.clearAbsentSinceMs().clearServed());
            return roster.getLog().equals(log) ? roster.build() : Roster.getDefaultInstance();
        } catch (IOException e) {
            return Roster.getDefaultInstance();
        }
    }

    void write(Roster roster) {
        Path draft = file.resolveSibling("roster.new");
        try {
            Files.write(draft, roster.toBuilder().setLog(log).build().toByteArray());
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            LOG.warn("The roster could not be saved: {}", e.toString());
        }
    }
}
