package io.sapwood.engine.search;

import io.sapwood.engine.guard.Guard;
import io.sapwood.model.catalog.Settings;
import io.sapwood.store.word.WordSplitter;
import java.util.List;

/** What all stages of one search share: how text is split, and whether to go on. For one thread. */
final class SearchContext {
    private static final int STEPS_PER_CHECK = 4_096;

    private final List<String> inlineElements;
    private final WordSplitter splitter;
    private final Runnable checkpoint;
    private int steps;

    SearchContext(Settings settings, Runnable checkpoint) {
        inlineElements = settings.inlineElements();
        splitter = new WordSplitter(settings.language());
        this.checkpoint = checkpoint;
    }

    List<String> inlineElements() {
        return inlineElements;
    }

    WordSplitter splitter() {
        return splitter;
    }

    /** Throws if the search is to stop. */
    void checkTime() {
        Guard.check();
        checkpoint.run();
    }

    /** Counts one small step of work, and checks the time now and then. */
    void step() {
        if (++steps % STEPS_PER_CHECK == 0) {
            checkTime();
        }
    }
}
