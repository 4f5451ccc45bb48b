package io.sapwood.engine.locale;

import com.ibm.icu.lang.UScript;
import com.ibm.icu.text.Collator;
import com.ibm.icu.text.RuleBasedCollator;
import com.ibm.icu.util.ULocale;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parameters of a UCA collation's URI, as the standard for XPath's functions defines them. */
final class UcaOptions {
    private static final List<String> STRENGTHS =
            List.of("primary", "secondary", "tertiary", "quaternary", "identical");
    private static final List<String> GROUPS = List.of("space", "punct", "symbol", "currency", "digit");
    private static final List<String> NO_YES = List.of("no", "yes");
    private static final int MAX_QUERY_CHARS = 1_000;

    private UcaOptions() {}

    /** A frozen collator, or null if something is not understood and the query has {@code fallback=no}. */
    static @Nullable RuleBasedCollator collator(String query) {
        if (query.length() > MAX_QUERY_CHARS) {
            return null;
        }
        Map<String, String> options = new HashMap<>();
        for (String option : query.split(";", -1)) {
            String[] parts = option.split("=", 2);
            options.put(parts[0], parts.length > 1 ? parts[1] : "");
        }
        RuleBasedCollator collator;
        try {
            collator = (RuleBasedCollator)
                    Collator.getInstance(ULocale.forLanguageTag(options.getOrDefault("lang", "und")));
        } catch (IllegalArgumentException | UnsupportedOperationException e) {
            return null;
        }
        boolean understood = true;
        for (Map.Entry<String, String> option : options.entrySet()) {
            try {
                apply(collator, option.getKey(), option.getValue());
            } catch (IllegalArgumentException e) {
                understood = false;
            }
        }
        if ("blanked".equals(options.get("alternate")) && collator.getStrength() == Collator.QUATERNARY) {
            collator.setStrength(Collator.TERTIARY);
        }
        return understood || !"no".equals(options.get("fallback")) ? (RuleBasedCollator) collator.freeze() : null;
    }

    private static void apply(RuleBasedCollator collator, String name, String value) {
        switch (name) {
            case "", "lang" -> {}
            case "fallback" -> choice(NO_YES, value);
            case "version" ->
                choice(List.of(collator.getUCAVersion().getMajor() + ".0"), value.replaceFirst("\\.0\\.0$", ".0"));
            case "strength" -> {
                int level = value.matches("[1-5]") ? value.charAt(0) - '1' : choice(STRENGTHS, value);
                collator.setStrength(level > Collator.QUATERNARY ? Collator.IDENTICAL : level);
            }
            case "maxVariable" -> collator.setMaxVariable(Collator.ReorderCodes.FIRST + choice(GROUPS, value));
            case "alternate" ->
                collator.setAlternateHandlingShifted(choice(List.of("non-ignorable", "shifted", "blanked"), value) > 0);
            case "backwards" -> collator.setFrenchCollation(choice(NO_YES, value) > 0);
            case "normalization" ->
                collator.setDecomposition(
                        choice(NO_YES, value) > 0 ? Collator.CANONICAL_DECOMPOSITION : Collator.NO_DECOMPOSITION);
            case "caseLevel" -> collator.setCaseLevel(choice(NO_YES, value) > 0);
            case "caseFirst" -> {
                if (choice(List.of("lower", "upper"), value) > 0) {
                    collator.setUpperCaseFirst(true);
                } else {
                    collator.setLowerCaseFirst(true);
                }
            }
            case "numeric" -> collator.setNumericCollation(choice(NO_YES, value) > 0);
            case "reorder" ->
                collator.setReorderCodes(Arrays.stream(value.split(",", -1))
                        .mapToInt(UcaOptions::reorderCode)
                        .toArray());
            default -> throw new IllegalArgumentException(name);
        }
    }

    private static int reorderCode(String name) {
        int code = GROUPS.contains(name)
                ? Collator.ReorderCodes.FIRST + GROUPS.indexOf(name)
                : UScript.getCodeFromName(name);
        if (code == UScript.INVALID_CODE) {
            throw new IllegalArgumentException(name);
        }
        return code;
    }

    private static int choice(List<String> choices, String value) {
        if (!choices.contains(value)) {
            throw new IllegalArgumentException(value);
        }
        return choices.indexOf(value);
    }
}
