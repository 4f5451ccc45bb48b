package io.sapwood.cli.shell;

/** Reads a query backwards from the cursor, for the path to which the word there adds a step. */
final class TypedPath {
    /** Stands for a start that is not known, such as a variable. */
    private static final String ANYWHERE = "//";

    private TypedPath() {}

    /** Where the name that ends this text begins. */
    static int wordStart(String text) {
        int start = text.length();
        while (start > 0 && isOfName(text.charAt(start - 1))) {
            start--;
        }
        int axis = text.lastIndexOf("::");
        return axis >= start ? axis + 2 : start;
    }

    /**
     * The path from the root that leads to a step, without its predicates and with a slash at each end.
     *
     * @param before all that stands before the step
     */
    static String of(String before) {
        StringBuilder path = new StringBuilder();
        int at = before.length();
        while (at > 0) {
            char c = before.charAt(at - 1);
            if (c == ']') {
                at = Math.max(openBracket(before, at - 1), 0);
            } else if (c == '/' || isOfName(c)) {
                path.insert(0, c);
                at--;
            } else {
                break;
            }
        }
        String steps = path.toString().replaceFirst("^(\\./)+", "");
        int otherAxis = Math.max(steps.lastIndexOf("::"), steps.lastIndexOf(".."));
        if (otherAxis >= 0 || (at > 0 && "$)".indexOf(before.charAt(at - 1)) >= 0)) {
            int slash = steps.indexOf('/', Math.max(otherAxis, 0));
            return slash < 0 ? ANYWHERE : "/" + steps.substring(slash);
        }
        if (path.indexOf("/") == 0) {
            return steps;
        }
        int predicate = openBracket(before, at);
        return (predicate < 0 ? ANYWHERE : of(before.substring(0, predicate) + "/")) + steps;
    }

    /** The bracket that is open at a place, or -1. */
    private static int openBracket(String text, int place) {
        int depth = 0;
        for (int i = place - 1; i >= 0; i--) {
            depth += text.charAt(i) == ']' ? 1 : text.charAt(i) == '[' ? -1 : 0;
            if (depth < 0) {
                return i;
            }
        }
        return -1;
    }

    private static boolean isOfName(char c) {
        return Character.isLetterOrDigit(c) || "_-.:@*".indexOf(c) >= 0;
    }
}
