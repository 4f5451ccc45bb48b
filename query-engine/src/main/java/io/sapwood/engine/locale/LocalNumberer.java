package io.sapwood.engine.locale;

import com.ibm.icu.lang.UCharacter;
import com.ibm.icu.text.DateFormatSymbols;
import com.ibm.icu.text.RuleBasedNumberFormat;
import com.ibm.icu.util.GregorianCalendar;
import com.ibm.icu.util.ULocale;
import java.util.Arrays;
import java.util.List;
import net.sf.saxon.expr.number.AbstractNumberer;
import org.jspecify.annotations.Nullable;

/** The names of months and days, and numbers as words, in one language. Safe for any thread. */
final class LocalNumberer extends AbstractNumberer {
    private static final int MINUTES_TO_NOON = 12 * 60;
    private static final int DAYS_IN_WEEK = 7;

    private final ULocale locale;
    private final DateFormatSymbols symbols;

    // Their rules take long to parse, and most dates need neither.
    private @Nullable RuleBasedNumberFormat words;
    private @Nullable RuleBasedNumberFormat ordinals;

    LocalNumberer(ULocale locale) {
        this.locale = locale;
        symbols = new DateFormatSymbols(GregorianCalendar.class, locale);
    }

    @Override
    public String monthName(int month, int minWidth, int maxWidth) {
        return fitted(symbols.getMonths()[month - 1], symbols.getShortMonths()[month - 1], minWidth, maxWidth);
    }

    /** Saxon counts from Monday, and ICU from Sunday. */
    @Override
    public String dayName(int day, int minWidth, int maxWidth) {
        int index = day % DAYS_IN_WEEK + 1;
        return fitted(symbols.getWeekdays()[index], symbols.getShortWeekdays()[index], minWidth, maxWidth);
    }

    @Override
    public String halfDayName(int minutes, int minWidth, int maxWidth) {
        return symbols.getAmPmStrings()[minutes < MINUTES_TO_NOON ? 0 : 1];
    }

    @Override
    public String getEraName(int year) {
        return symbols.getEras()[year > 0 ? 1 : 0];
    }

    @Override
    public String toWords(@Nullable String form, long number) {
        return toWords(form, number, TITLE_CASE);
    }

    @Override
    public String toWords(@Nullable String form, long number, int wordCase) {
        return cased(spell(number, form, "%spellout-numbering", "%spellout-cardinal"), wordCase);
    }

    @Override
    public String toOrdinalWords(String form, long number, int wordCase) {
        return cased(spell(number, form, "%spellout-ordinal", "%spellout-ordinal"), wordCase);
    }

    @Override
    protected synchronized String ordinalSuffix(String form, long number) {
        if (form.startsWith("-")) {
            return form.substring(1);
        } else if (ordinals == null) {
            ordinals = new RuleBasedNumberFormat(locale, RuleBasedNumberFormat.ORDINAL);
        }
        return ordinals.format(number).replaceFirst(".*\\p{Nd}", "");
    }

    /** The form is the name of one of ICU's rule sets, or an ending such as {@code -er} that chooses among a family of them. */
    private synchronized String spell(long number, @Nullable String form, String usual, String family) {
        if (words == null) {
            words = new RuleBasedNumberFormat(locale, RuleBasedNumberFormat.SPELLOUT);
        }
        List<String> sets = Arrays.asList(words.getRuleSetNames());
        if (form != null && sets.contains(form)) {
            return words.format(number, form);
        }
        for (String set : sets) {
            if (form != null && form.startsWith("-") && set.startsWith(family)) {
                String spelled = words.format(number, set);
                if (spelled.endsWith(form.substring(1))) {
                    return spelled;
                }
            }
        }
        for (String set : List.of(usual, usual + "-masculine")) {
            if (sets.contains(set)) {
                return words.format(number, set);
            }
        }
        return words.format(number);
    }

    private String cased(String spelled, int wordCase) {
        String text = spelled.replace("\u00AD", "");
        return switch (wordCase) {
            case UPPER_CASE -> UCharacter.toUpperCase(locale, text);
            case LOWER_CASE -> UCharacter.toLowerCase(locale, text);
            default -> UCharacter.toTitleCase(locale, text, null, UCharacter.TITLECASE_NO_LOWERCASE);
        };
    }

    private String fitted(String full, String abbreviated, int minWidth, int maxWidth) {
        String name = full.length() <= maxWidth ? full : abbreviated;
        int length = Math.min(name.codePointCount(0, name.length()), maxWidth);
        return UCharacter.toTitleCase(
                        locale,
                        name.substring(0, name.offsetByCodePoints(0, length)),
                        null,
                        UCharacter.TITLECASE_NO_LOWERCASE)
                + " ".repeat(Math.max(minWidth - length, 0));
    }
}
