package io.sapwood.model.node;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Seeded changes to the text of a document, such as editors and exports make. */
public final class RandomVersions {
    private static final Pattern TOKEN = Pattern.compile("<[^>]*>|[^<]+");
    private static final Pattern ATTRIBUTE = Pattern.compile(" [\\w:]+='[^']*'");
    private static final List<String> ATTRIBUTES = List.of(
            " z='new'",
            " id='7'",
            " p:x='1'",
            " xml:lang='en'",
            " xmlns:p='urn:q'",
            " xmlns:u='urn:u'",
            " xmlns='urn:d'",
            " t='a&#10;&#9;&lt;b'");
    private static final List<String> LEAVES = List.of("<!--late-->", "<?pi other?>", "\n  ", "&amp;&#13;", "stoat");

    private final Random random;
    private final RandomXml xml;

    public RandomVersions(Random random) {
        this.random = random;
        xml = new RandomXml(random);
    }

    /** The document after so many changes. It must be as {@link RandomXml} or this has written it. */
    public String after(String document, int changes) {
        String current = document;
        for (int left = changes; left > 0; ) {
            List<String> tokens = new ArrayList<>(
                    TOKEN.matcher(current).results().map(MatchResult::group).toList());
            change(tokens);
            String changed = String.join("", tokens);
            if (isWellFormed(changed)) {
                current = changed;
                left--;
            }
        }
        return current;
    }

    private void change(List<String> tokens) {
        int at = random.nextInt(tokens.size());
        List<String> node = tokens.subList(at, end(tokens, at));
        String whole = String.join("", node);
        switch (random.nextInt(12)) {
            case 0 -> node.clear();
            case 1 -> tokens.add(at, xml.fragment(random.nextInt(6)));
            case 2 -> tokens.add(at, xml.pick(LEAVES));
            case 3 -> tokens.add(random.nextBoolean() ? 0 : tokens.size(), xml.pick(LEAVES.subList(0, 2)));
            case 4 -> tokens.add(at, whole.repeat(whole.length() > 60 ? 1 : 1 + random.nextInt(90)));
            case 5 -> {
                node.clear();
                tokens.add(random.nextInt(tokens.size() + 1), whole);
            }
            case 6 -> tokens.set(at, tokens.get(at).startsWith("<") ? "" : xml.pick(RandomXml.VALUES));
            case 7, 8 -> tokens.set(at, retag(tokens.get(at)));
            case 9 -> shuffleChildren(node);
            case 10 -> node.replaceAll(token -> isStart(token) ? "\n " + token : token);
            default -> {
                node.clear();
                tokens.add(at, xml.fragment(2));
            }
        }
    }

    private String retag(String tag) {
        if (!isStart(tag)) {
            return tag;
        }
        List<String> attributes = new ArrayList<>(
                ATTRIBUTE.matcher(tag).results().map(MatchResult::group).toList());
        int at = random.nextInt(attributes.size() + 1);
        if (at == attributes.size() || random.nextBoolean()) {
            attributes.add(at, xml.pick(ATTRIBUTES));
        } else if (random.nextBoolean()) {
            attributes.set(at, attributes.get(at).replaceFirst("'$", "0'"));
        } else {
            attributes.remove(at);
            Collections.shuffle(attributes, random);
        }
        return tag.split("[ >]")[0] + String.join("", attributes) + ">";
    }

    private void shuffleChildren(List<String> node) {
        if (node.size() > 2) {
            List<String> children = new ArrayList<>();
            for (int at = 1; at < node.size() - 1; at = end(node, at)) {
                children.add(String.join("", node.subList(at, end(node, at))));
            }
            Collections.shuffle(children, random);
            node.subList(1, node.size() - 1).clear();
            node.addAll(1, children);
        }
    }

    private static int end(List<String> tokens, int start) {
        int at = start;
        int open = 0;
        do {
            open += isStart(tokens.get(at)) ? 1 : tokens.get(at).startsWith("</") ? -1 : 0;
            at++;
        } while (open > 0);
        return at;
    }

    private static boolean isStart(String token) {
        return token.length() > 1 && token.charAt(0) == '<' && Character.isLetter(token.charAt(1));
    }

    private static boolean isWellFormed(String document) {
        try {
            TestXml.parse(document, new NodeBatchWriter(Integer.MAX_VALUE, batch -> {}));
            return true;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
