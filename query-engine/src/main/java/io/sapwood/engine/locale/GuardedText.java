package io.sapwood.engine.locale;

import io.sapwood.engine.guard.Guard;
import java.text.CharacterIterator;

/** A text that ICU searches. Each step checks the query's limits, as ICU's loops do not. */
final class GuardedText implements CharacterIterator {
    private final String text;
    private int index;

    GuardedText(String text) {
        this.text = text;
    }

    @Override
    public char setIndex(int position) {
        Guard.check();
        index = position;
        return current();
    }

    @Override
    public char current() {
        return index < text.length() ? text.charAt(index) : DONE;
    }

    @Override
    public char first() {
        return setIndex(0);
    }

    @Override
    public char last() {
        return setIndex(Math.max(text.length() - 1, 0));
    }

    @Override
    public char next() {
        return setIndex(Math.min(index + 1, text.length()));
    }

    @Override
    public char previous() {
        return index == 0 ? DONE : setIndex(index - 1);
    }

    @Override
    public int getBeginIndex() {
        return 0;
    }

    @Override
    public int getEndIndex() {
        return text.length();
    }

    @Override
    public int getIndex() {
        return index;
    }

    @Override
    public GuardedText clone() {
        GuardedText copy = new GuardedText(text);
        copy.index = index;
        return copy;
    }
}
