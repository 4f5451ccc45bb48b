package io.sapwood.cli.shell;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PathSampleTest {
    private static final PathSample SHOP = new PathSample(Stream.of(
                    "{}shop",
                    "{}shop {}item",
                    "{}shop {}item @{}id",
                    "{}shop {}item {}name",
                    "{}shop {}item {urn:a/b}note",
                    "{}shop {}item {urn:a/b}note @{http://www.w3.org/XML/1998/namespace}lang",
                    "{}shop {}staff",
                    "{}shop {}staff {}person")
            .map(path -> "\n" + path.replace(' ', '\n'))
            .toList());

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "/|shop",
                "count(/shop/|item staff",
                "/shop/item/na|*:note @id name",
                "//item[name[1] = 'a'][2]/|*:note @id name",
                "//item[name = 'x' and |*:note @id name",
                "//item[*:note/|@xml:lang",
                "//item[./*:note[|@xml:lang",
                "/*/*/|*:note @id name person",
                "//staff//|person",
                "for $s in /shop return $s/staff/|person",
                "doc('a.xml')/shop/|item staff",
                "//name/../../staff/|person",
                "//|*:note @id @xml:lang item name person shop staff",
                "/absent/|"
            })
    void theNamesAreThoseThatCanFollowWhatIsTyped(String typed, String names) {
        assertThat(namesAfter(typed, Map.of())).isEqualTo(names == null ? "" : names);
    }

    @Test
    void aNameIsWrittenWithThePrefixThatIsBound() {
        assertThat(namesAfter("//item/", Map.of("n", "urn:a/b"))).isEqualTo("@id n:note name");
        assertThat(namesAfter("//item/", Map.of("", "urn:a/b"))).isEqualTo("*:name @id note");
    }

    private static String namesAfter(String typed, Map<String, String> namespaces) {
        return String.join(
                " ", SHOP.namesAfter(TypedPath.of(typed.substring(0, TypedPath.wordStart(typed))), namespaces));
    }
}
