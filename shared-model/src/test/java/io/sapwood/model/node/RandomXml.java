package io.sapwood.model.node;

import java.util.List;
import java.util.Random;

/** Seeded documents with every kind of node, few distinct names and values, namespaces, and both depth and width. */
public final class RandomXml {
    public static final List<String> NAMES = List.of("a", "b", "c", "d");
    public static final List<String> VALUES =
            List.of("1", "2", " 2 ", "3.5", "-4", "1e2", "otter", "red fox", "heron", "é水", " ");

    private final Random random;

    public RandomXml(Random random) {
        this.random = random;
    }

    public String document(int nodes) {
        StringBuilder xml = new StringBuilder(random.nextInt(4) == 0 ? "<!--top-->" : "").append("<r>");
        content(xml, nodes, false);
        return xml.append("</r>")
                .append(random.nextInt(4) == 0 ? "<?end of it?>" : "")
                .toString();
    }

    /** At least one node, and about this many. */
    public String fragment(int nodes) {
        StringBuilder xml = new StringBuilder();
        content(xml, Math.max(nodes, 1), false);
        return xml.toString();
    }

    public <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private void content(StringBuilder xml, int nodes, boolean prefixBound) {
        int left = nodes;
        while (left-- > 0) {
            int choice = random.nextInt(20);
            if (choice < 6) {
                xml.append(pick(VALUES));
            } else if (choice == 6) {
                xml.append(random.nextBoolean() ? "<!--note-->" : "<?pi data?>");
            } else {
                int inner = random.nextInt(8) == 0 ? random.nextInt(left + 1) : Math.min(left, random.nextInt(4));
                element(xml, inner, prefixBound);
                left -= inner;
            }
        }
    }

    private void element(StringBuilder xml, int nodes, boolean prefixBound) {
        boolean binds = random.nextInt(12) == 0;
        boolean bound = prefixBound || binds;
        String name = (bound && random.nextInt(3) == 0 ? "p:" : "") + pick(NAMES);
        xml.append('<').append(name);
        if (binds) {
            xml.append(" xmlns:p='").append(pick(List.of("urn:p", "urn:q"))).append('\'');
        }
        if (random.nextInt(25) == 0) {
            xml.append(" xmlns='").append(pick(List.of("urn:d", ""))).append('\'');
        }
        for (String attribute : bound ? List.of("x", "y", "p:x") : List.of("x", "y")) {
            if (random.nextInt(4) == 0) {
                xml.append(' ')
                        .append(attribute)
                        .append("='")
                        .append(pick(VALUES))
                        .append('\'');
            }
        }
        content(xml.append('>'), nodes, bound);
        xml.append("</").append(name).append('>');
    }
}
