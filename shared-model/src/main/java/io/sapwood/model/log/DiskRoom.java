package io.sapwood.model.log;

import io.sapwood.model.error.ErrorCode;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.admin.LogDirDescription;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sees a full disk coming, so that writes are refused while Kafka and RocksDB still have room to go on. It watches local
 * folders, and the brokers' disks if Kafka tells of them. Safe for any thread.
 */
public final class DiskRoom implements AutoCloseable {
    public static final String SETTING = "sapwood.disk-reserve";

    private static final Logger LOG = LoggerFactory.getLogger(DiskRoom.class);
    private static final Duration BROKER_INTERVAL = Duration.ofSeconds(10);

    /** Far too short for writes to use up a reserve. */
    private static final Duration FOLDER_INTERVAL = Duration.ofMillis(20);

    private static final long LEAST_RESERVE = 128L << 20;
    private static final long GREATEST_RESERVE = 1L << 30;
    private static final int RESERVED_SHARE = 10;

    private record Folder(File file, long reserve) {}

    private record Look(long atNanos, Optional<String> shortage) {}

    private final Cluster cluster;
    private final Optional<Long> reserve;
    private final List<Folder> folders = new CopyOnWriteArrayList<>();
    private final AtomicBoolean refusing = new AtomicBoolean();
    private final Worker worker;
    private volatile Optional<String> brokerShortage = Optional.empty();
    private volatile Look lastLook = new Look(System.nanoTime() - FOLDER_INTERVAL.toNanos(), Optional.empty());

    /** @param reserve the bytes to keep free on each disk; by default a share of it */
    public DiskRoom(Cluster cluster, Optional<Long> reserve) {
        this.cluster = cluster;
        this.reserve = reserve;
        worker = Worker.every("disk-room", BROKER_INTERVAL, this::askBrokers);
    }

    /** The folder must exist. */
    public void watch(Path folder) {
        folders.add(new Folder(folder.toFile(), reserveOf(folder.toFile().getTotalSpace())));
    }

    /** Refuses a write that would add data, if a disk is short of room. */
    public void require() {
        Optional<String> shortage = shortage();
        if (refusing.compareAndSet(shortage.isEmpty(), shortage.isPresent())) {
            LOG.warn(shortage.map(text -> text + " Writes are refused.")
                    .orElse("There is room again, and writes go on."));
        }
        if (shortage.isPresent()) {
            throw ErrorCode.DISK_FULL.error(shortage.get()
                    + " Nothing was changed. Reads and deletes go on, and writes resume when there is room.");
        }
    }

    /** What is short, as a sentence. */
    public Optional<String> shortage() {
        Look look = lastLook;
        long nowNanos = System.nanoTime();
        if (nowNanos - look.atNanos() >= FOLDER_INTERVAL.toNanos()) {
            look = new Look(nowNanos, folderShortage());
            lastLook = look;
        }
        return look.shortage().or(() -> brokerShortage);
    }

    private Optional<String> folderShortage() {
        for (Folder folder : folders) {
            long free = folder.file().getUsableSpace();
            if (free < folder.reserve() && folder.file().exists()) {
                return Optional.of(describe("The data folder's disk", free, folder.reserve()));
            }
        }
        return Optional.empty();
    }

    /** Without the right to ask, or without an answer, nothing is known. */
    private void askBrokers() {
        try {
            brokerShortage = cluster.disks().entrySet().stream()
                    .flatMap(broker -> broker.getValue().values().stream()
                            .flatMap(disk -> shortage(broker.getKey(), disk).stream()))
                    .findFirst();
        } catch (KafkaException e) {
            LOG.debug("The brokers' disks are unknown", e);
            brokerShortage = Optional.empty();
        }
    }

    private Optional<String> shortage(int broker, LogDirDescription disk) {
        long free = disk.usableBytes().orElse(Long.MAX_VALUE);
        long wanted = reserveOf(disk.totalBytes().orElse(0));
        return free < wanted
                        && disk.replicaInfos().keySet().stream()
                                .anyMatch(partition -> partition.topic().equals(Topics.LABEL_CHANGES))
                ? Optional.of(describe("The disk of Kafka's broker " + broker, free, wanted))
                : Optional.empty();
    }

    private long reserveOf(long totalBytes) {
        return reserve.orElse(Math.max(LEAST_RESERVE, Math.min(GREATEST_RESERVE, totalBytes / RESERVED_SHARE)));
    }

    private static String describe(String disk, long free, long reserve) {
        return String.format(
                Locale.ROOT,
                "%s has %,d MiB left, and %,d MiB are kept free (%s).",
                disk,
                free >> 20,
                reserve >> 20,
                SETTING);
    }

    @Override
    public void close() {
        worker.close();
    }
}
