package io.sapwood.engine.sandbox;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import net.sf.saxon.s9api.XsltExecutable;
import net.sf.saxon.trans.StylesheetCache;
import org.jspecify.annotations.Nullable;

/** The stylesheets that one sandbox has lately compiled. Safe for the threads of its query. */
final class Stylesheets {
    private static final int MAX_KEPT = 32;

    private record Key(long library, boolean isLocation, String source) {}

    private final Sandbox sandbox;

    private final Cache<Key, XsltExecutable> kept = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(MAX_KEPT)
            .softValues()
            .build();

    Stylesheets(Sandbox sandbox) {
        this.sandbox = sandbox;
    }

    /** What one query has for a cache. It keeps to itself the stylesheets that are nodes, or may have read documents. */
    StylesheetCache forQuery() {
        long library = sandbox.resources().library().version();
        return new StylesheetCache() {
            private long documentsRead;

            @Override
            public synchronized @Nullable XsltExecutable getStylesheetByText(String text) {
                return get(new Key(library, false, text), super.getStylesheetByText(text));
            }

            @Override
            public synchronized @Nullable XsltExecutable getStylesheetByLocation(String uri) {
                return get(new Key(library, true, uri), super.getStylesheetByLocation(uri));
            }

            @Override
            public synchronized void setStylesheetByText(String text, XsltExecutable stylesheet) {
                super.setStylesheetByText(text, stylesheet);
                keep(new Key(library, false, text), stylesheet);
            }

            @Override
            public synchronized void setStylesheetByLocation(String uri, XsltExecutable stylesheet) {
                super.setStylesheetByLocation(uri, stylesheet);
                keep(new Key(library, true, uri), stylesheet);
            }

            private @Nullable XsltExecutable get(Key key, @Nullable XsltExecutable own) {
                XsltExecutable found = own == null ? kept.getIfPresent(key) : own;
                documentsRead = found == null ? sandbox.forestUses() : documentsRead;
                return found;
            }

            private void keep(Key key, XsltExecutable stylesheet) {
                if (documentsRead == sandbox.forestUses()) {
                    kept.put(key, stylesheet);
                }
            }
        };
    }
}
