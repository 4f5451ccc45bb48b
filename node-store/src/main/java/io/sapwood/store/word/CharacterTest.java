package io.sapwood.store.word;

import java.util.function.IntPredicate;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;

/** A costly test of UTF-16 units that remembers its answers. Safe for any thread: a race only repeats a test. */
final class CharacterTest {
    private static final byte NO = 1;
    private static final byte YES = 2;

    private final byte[] answers = new byte[Character.MAX_VALUE + 1];
    private final IntPredicate test;

    CharacterTest(IntPredicate test) {
        this.test = test;
    }

    boolean holds(char c) {
        byte answer = answers[c];
        if (answer == 0) {
            answer = test.test(c) ? YES : NO;
            answers[c] = answer;
        }
        return answer == YES;
    }

    boolean holdsForAny(CharTermAttribute term) {
        char[] chars = term.buffer();
        for (int at = term.length() - 1; at >= 0; at--) {
            if (holds(chars[at])) {
                return true;
            }
        }
        return false;
    }
}
