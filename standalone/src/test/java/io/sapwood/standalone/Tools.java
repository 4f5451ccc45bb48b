package io.sapwood.standalone;

import java.io.File;
import java.util.Optional;
import java.util.List;
import java.util.stream.Stream;
import static org.assertj.core.api.Assertions.assertThat;

import static org.junit.jupiter.api.Assumptions.abort;

/** Programs on the PATH that only some machines have. */
final class Tools {
    private Tools() {}

    /** Skips the test if one of the programs is missing, unless the build has the property, with which it fails. */
    static void require(String test, String property, String... programs) {
        List<String> missing =
                Stream.of(programs).filter(name -> find(name).isEmpty()).toList();
        if (!missing.isEmpty()) {
            String reason = "it needs " + String.join(" and ", missing) + " on the PATH.";
            assertThat(System.getProperty(property))
                    .as("%s is required, and %s", test, reason)
                    .isNull();
            System.out.println(test + " is skipped: " + reason);
            abort(reason);
        }
    }

    /** The first program that has one of these names. */
    static Optional<File> find(String... names) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(folder -> Stream.of(names).map(name -> new File(folder, name)))
                .filter(File::canExecute)
                .findFirst();
    }
}
