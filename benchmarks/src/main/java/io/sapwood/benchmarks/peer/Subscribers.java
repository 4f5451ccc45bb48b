package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Many standing queries, each on a connection of its own. One thread reads all, and notes when inserted words arrive. */
final class Subscribers implements Closeable {
    private static final Pattern NEWS = Pattern.compile("event: (snapshot|problem)|HTTP/1.1 [45]|>(qzx\\d+)<");
    private static final int LONGEST_NEWS = 32;

    private final Selector selector = Selector.open();
    private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
    private final List<SocketChannel> channels = new ArrayList<>();
    private final Map<String, List<Long>> arrivalNanos = new ConcurrentHashMap<>();
    private final AtomicInteger snapshots = new AtomicInteger();
    private final CompletableFuture<Void> reading;
    private volatile boolean closed;

    /** Returns once every query has its snapshot. */
    Subscribers(SapwoodDatabase database, List<String> queries) throws IOException {
        for (String query : queries) {
            SocketChannel channel = SocketChannel.open(new InetSocketAddress(
                    InetAddress.getLoopbackAddress(), database.process().port()));
            channels.add(channel);
            channel.write(UTF_8.encode("GET /v1/collections/" + database.collection() + "/watch?query="
                    + URLEncoder.encode(query, UTF_8) + " HTTP/1.1\r\nHost: localhost\r\n\r\n"));
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, "");
        }
        while (snapshots.get() < queries.size()) {
            readSome();
        }
        reading = CompletableFuture.runAsync(
                () -> {
                    while (!closed) {
                        readSome();
                    }
                },
                task -> new Thread(task, "subscribers").start());
    }

    /** When each subscriber that has been told of the word was. */
    List<Long> arrivalNanos(String word) {
        return arrivalNanos.getOrDefault(word, List.of());
    }

    private void readSome() {
        try {
            selector.select(100);
            for (SelectionKey key : selector.selectedKeys()) {
                ((SocketChannel) key.channel()).read(buffer.clear());
                scan(key, key.attachment() + new String(buffer.array(), 0, buffer.position(), ISO_8859_1));
            }
            selector.selectedKeys().clear();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void scan(SelectionKey key, String text) throws IOException {
        int done = Math.max(0, text.length() - LONGEST_NEWS);
        for (Matcher news = NEWS.matcher(text); news.find(); done = Math.max(done, news.end())) {
            if (news.group(2) != null) {
                arrivalNanos
                        .computeIfAbsent(news.group(2), word -> new CopyOnWriteArrayList<>())
                        .add(System.nanoTime());
            } else if ("snapshot".equals(news.group(1))) {
                snapshots.incrementAndGet();
            } else {
                throw new IOException("A standing query failed: " + text);
            }
        }
        key.attach(text.substring(done));
    }

    @Override
    public void close() throws IOException {
        closed = true;
        reading.join();
        selector.close();
        for (SocketChannel channel : channels) {
            channel.close();
        }
    }
}
