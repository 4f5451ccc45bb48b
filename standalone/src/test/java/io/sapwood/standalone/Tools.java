package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.File;
import java.util.List;
import java.util.stream.Stream;

/** Programs on the PATH that only some machines have. */
final class Tools {
    private Tools() {}

    /** Skips the test if one of the programs is missing, unless the build has the property, with which it fails. */
    static void require(String test, String property, String... programs) {
        List<String> missing =
                Stream.of(programs).filter(name -> !isOnPath(name)).toList();
        if (!missing.isEmpty()) {
            String reason = "it needs " + String.join(" and ", missing) + " on the PATH.";
            assertThat(System.getProperty(property))
                    .as("%s is required, and %s", test, reason)
                    .isNull();
            System.out.println(test + " is skipped: " + reason);
            abort(reason);
        }
    }

    private static boolean isOnPath(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> new File(folder, program).canExecute());
    }
}
