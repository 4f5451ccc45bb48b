package io.sapwood.standalone;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The alert rules that come with the manifests. */
final class AlertRules {
    static final Path FILE = Path.of("..", "k8s", "alerts.yaml");

    /** What names labels or holds values in an expression. */
    private static final Pattern NO_METRIC = Pattern.compile("\\{.*?}|\\[.*?]|by \\(.*?\\)");

    /** A name that is not a function's. */
    private static final Pattern METRIC = Pattern.compile("\\b[a-z_]\\w*+(?! *\\()");

    private AlertRules() {}

    static List<String> names() throws IOException {
        return read().findValuesAsText("alert");
    }

    /** The metrics that they read. */
    static Set<String> metrics() throws IOException {
        return read().findValuesAsText("expr").stream()
                .flatMap(expression -> METRIC.matcher(
                                NO_METRIC.matcher(expression).replaceAll(""))
                        .results())
                .map(MatchResult::group)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static JsonNode read() throws IOException {
        return new YAMLMapper().readTree(FILE.toFile());
    }
}
