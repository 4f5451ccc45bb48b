package io.sapwood.engine;

import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the parts of one random query share while it is written: the dice, the prolog, and whether it can fail. */
final class Draft {
    private static final Pattern PLACE = Pattern.compile("%(\\d)");

    private final Random random;
    private final StringBuilder prolog = new StringBuilder();
    private int functions;
    private boolean fallible;

    Draft(Random random) {
        this.random = random;
    }

    /** Puts the first part for each {@code %1} of the template, the second for {@code %2}, and so on. */
    static String fill(String template, Object... parts) {
        return PLACE.matcher(template)
                .replaceAll(place -> Matcher.quoteReplacement(parts[Integer.parseInt(place.group(1)) - 1].toString()));
    }

    int below(int bound) {
        return random.nextInt(bound);
    }

    boolean oneIn(int times) {
        return random.nextInt(times) == 0;
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    String oneOf(String... choices) {
        return pick(List.of(choices));
    }

    /** Fills one of the templates, which come one to a line. */
    String phrase(String templates, Object... parts) {
        return fill(pick(templates.lines().toList()), parts);
    }

    /** Declares a function, and returns its name. It calls itself as {@code local:self}. */
    String function(String signatureAndBody) {
        String name = "local:f" + ++functions;
        prolog.append("declare function " + name + signatureAndBody.replace("local:self", name) + "; ");
        return name;
    }

    /** Adds a setter or a namespace, which must come before all functions. */
    void declareFirst(String declaration) {
        if (prolog.indexOf(declaration) < 0) {
            prolog.insert(0, "declare " + declaration + "; ");
        }
    }

    /** Notes that this part can fail, and that an evaluation may skip it. */
    String fallible(String part) {
        fallible = true;
        return part;
    }

    RandomQueries.Query finish(String body) {
        return new RandomQueries.Query(prolog.toString(), body, fallible);
    }
}
