package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.terminal.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.xml.crypto.OctetStreamData;
import javax.xml.crypto.dsig.CanonicalizationMethod;
import javax.xml.crypto.dsig.TransformException;
import javax.xml.crypto.dsig.TransformService;

/** Checks answers against one another, and keeps the disagreements. */
final class Answers {
    private static final int CONTEXT_CHARS = 60;

    private final List<String> disagreements = new ArrayList<>();
    private int checked;

    /** Results agree if their bytes are equal or, taken as the content of an element, their canonical XML is. */
    void compareResults(String what, byte[] ours, String peer, byte[] theirs) {
        boolean identical = Arrays.equals(ours, theirs);
        compare(what, identical ? "" : canonical(ours), peer, identical ? "" : canonical(theirs));
    }

    /** Paths agree if their local names and positions do: the two databases write namespaces differently. */
    void compareHits(String what, List<String> ours, String peer, List<String> theirs) {
        String namespace = "(?<=/)(Q\\{[^}]*}|[^/:\\[]+:)";
        compare(
                what,
                ours.toString().replaceAll(namespace, ""),
                peer,
                theirs.toString().replaceAll(namespace, ""));
    }

    void compare(String what, String ours, String peer, String theirs) {
        checked++;
        int at = Arrays.mismatch(ours.toCharArray(), theirs.toCharArray());
        if (at >= 0) {
            disagreements.add(what + ", at character " + at + "\n  Sapwood: " + around(ours, at) + "\n  " + peer + ": "
                    + around(theirs, at));
        }
    }

    /** Checks a count that is known beforehand. */
    void expect(String what, long expected, long found) {
        checked++;
        if (found != expected) {
            disagreements.add(what + ": " + found + " instead of " + expected);
        }
    }

    /** Prints the verdict and returns the exit status. */
    int report(PrintStream out) {
        out.println();
        disagreements.forEach(disagreement -> out.println("DISAGREEMENT in " + disagreement));
        out.println(Text.count(checked, "answer") + " checked, " + disagreements.size() + " wrong.");
        return disagreements.isEmpty() ? 0 : 1;
    }

    private static String around(String text, int at) {
        return Text.line(text.substring(Math.max(0, at - CONTEXT_CHARS), Math.min(text.length(), at + CONTEXT_CHARS)));
    }

    private static String canonical(byte[] result) {
        String text = new String(result, UTF_8);
        try {
            TransformService canonicalizer =
                    TransformService.getInstance(CanonicalizationMethod.EXCLUSIVE_WITH_COMMENTS, "DOM");
            canonicalizer.init(null);
            InputStream wrapped = new ByteArrayInputStream(("<_>" + text + "</_>").getBytes(UTF_8));
            OctetStreamData canonical = (OctetStreamData) canonicalizer.transform(new OctetStreamData(wrapped), null);
            String element = new String(canonical.getOctetStream().readAllBytes(), UTF_8);
            return element.substring("<_>".length(), element.length() - "</_>".length());
        } catch (TransformException notXml) {
            return text;
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("Every JDK can canonicalise XML in memory", e);
        }
    }
}
