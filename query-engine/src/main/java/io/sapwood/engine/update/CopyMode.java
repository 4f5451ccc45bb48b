package io.sapwood.engine.update;

import net.sf.saxon.om.CopyOptions;

/** What {@code declare copy-namespaces} says. */
record CopyMode(boolean preserves, boolean inherits) {
    static final CopyMode WHOLE = new CopyMode(true, true);

    int copyOptions() {
        return preserves ? CopyOptions.ALL_NAMESPACES : 0;
    }
}
