package io.sapwood.ingest.xml;

import com.ctc.wstx.dtd.DTDSubset;
import com.google.protobuf.ByteString;
import java.lang.ref.SoftReference;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The external DTDs that were read last. An entry is found by the DTD's own bytes and holds only while everything
 * that it included is unchanged, so it is right for any collection. Safe for any thread.
 */
final class DtdCache {
    private static final int CAPACITY = 16;

    private record Key(String name, @Nullable ByteString content) {}

    private record Entry(DTDSubset dtd, List<ResourceResolver.Lookup> included) {}

    private final Map<Key, SoftReference<Entry>> entries = new LinkedHashMap<>(CAPACITY, 0.75f, true);

    private volatile SoftReference<@Nullable Catalogs> lastCatalogs = new SoftReference<>(null);

    /** Those of one collection are kept, as its documents mostly come together. */
    Catalogs catalogs(Map<String, ByteString> resources) {
        Catalogs catalogs = lastCatalogs.get();
        if (catalogs == null || !catalogs.areOf(resources)) {
            catalogs = new Catalogs(resources);
            lastCatalogs = new SoftReference<>(catalogs);
        }
        return catalogs;
    }

    synchronized @Nullable DTDSubset find(ResourceResolver.Lookup file, ResourceResolver resources) {
        SoftReference<Entry> reference = entries.get(new Key(file.name(), file.content()));
        Entry entry = reference == null ? null : reference.get();
        return entry != null && resources.adopt(entry.included) ? entry.dtd : null;
    }

    synchronized void add(ResourceResolver.Lookup file, ResourceResolver resources, DTDSubset dtd) {
        List<ResourceResolver.Lookup> included = resources.dtdLookups().stream()
                .filter(lookup -> !lookup.equals(file))
                .toList();
        entries.put(new Key(file.name(), file.content()), new SoftReference<>(new Entry(dtd, included)));
        if (entries.size() > CAPACITY) {
            entries.remove(entries.keySet().iterator().next());
        }
    }
}
