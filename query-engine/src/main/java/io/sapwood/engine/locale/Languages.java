package io.sapwood.engine.locale;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.ibm.icu.util.ULocale;
import net.sf.saxon.expr.number.Numberer_en;
import net.sf.saxon.lib.LocalizerFactory;
import net.sf.saxon.lib.Numberer;
import org.jspecify.annotations.Nullable;

/** Gives Saxon the words of a language. English, and what ICU does not know, are left to Saxon, which then says so. */
public final class Languages extends LocalizerFactory {
    private static final int MAX_KEPT = 32;
    private static final int MAX_TAG_CHARS = 64;

    private final Cache<String, Numberer> kept =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_KEPT).build();

    @Override
    public Numberer getNumberer(@Nullable String language, @Nullable String country) {
        if (language != null
                && !language.equals("en")
                && !language.startsWith("en-")
                && language.length() <= MAX_TAG_CHARS) {
            Numberer known = kept.get(language, Languages::known);
            if (known != null) {
                return known;
            }
        }
        Numberer_en english = new Numberer_en();
        if (language != null) {
            english.setLanguage(language);
        }
        english.setCountry(country);
        return english;
    }

    private static @Nullable Numberer known(String language) {
        ULocale locale = ULocale.forLanguageTag(language);
        for (ULocale available : ULocale.getAvailableLocales()) {
            if (available.getLanguage().equals(locale.getLanguage())) {
                // An extension could choose a calendar with other months.
                return new LocalNumberer(new ULocale(locale.getBaseName()));
            }
        }
        return null;
    }
}
