package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.function.Predicate;

/** A pod of one container, as the API server gives it. */
record Pod(JsonNode json) {
    String name() {
        return json.at("/metadata/name").asText();
    }

    /** The name that it shares with the other pods of its StatefulSet. */
    String application() {
        return json.at("/metadata/labels").path("app.kubernetes.io/name").asText();
    }

    JsonNode container() {
        assertThat(json.at("/spec/containers")).hasSize(1);
        return json.at("/spec/containers/0");
    }

    /** The number of a port that is given by its number or its name. */
    int port(JsonNode reference) {
        return reference.isNumber()
                ? reference.asInt()
                : container()
                        .path("ports")
                        .valueStream()
                        .filter(port -> port.path("name").equals(reference))
                        .findAny()
                        .orElseThrow(() -> new AssertionError(name() + " has no port " + reference))
                        .get("containerPort")
                        .asInt();
    }

    boolean hasLabels(JsonNode labels) {
        return labels.propertyStream().allMatch(label -> label.getValue().equals(label(label.getKey())));
    }

    /** Whether a label selector takes it. */
    boolean matches(JsonNode selector) {
        return hasLabels(selector.path("matchLabels"))
                && selector.path("matchExpressions").valueStream().allMatch(expression -> {
                    assertThat(expression.get("operator").asText()).isEqualTo("In");
                    return expression
                            .get("values")
                            .valueStream()
                            .anyMatch(label(expression.get("key").asText())::equals);
                });
    }

    /** Whether these network policies let another pod of the namespace connect to any port that it declares. */
    boolean admits(Pod caller, List<JsonNode> policies) {
        List<JsonNode> own = policies.stream()
                .filter(policy -> matches(policy.at("/spec/podSelector")))
                .toList();
        return own.isEmpty()
                || own.stream()
                        .flatMap(policy -> policy.at("/spec/ingress").valueStream())
                        .anyMatch(rule -> anyOrNone(rule.path("from"), peer -> caller.matches(peer.path("podSelector")))
                                && anyOrNone(rule.path("ports"), port -> declares(port(port.get("port")))));
    }

    private boolean declares(int port) {
        return container().findValuesAsText("containerPort").contains(Integer.toString(port));
    }

    /** A rule's empty list allows everything. */
    private static boolean anyOrNone(JsonNode list, Predicate<JsonNode> test) {
        return list.isEmpty() || list.valueStream().anyMatch(test);
    }

    private JsonNode label(String key) {
        return json.at("/metadata/labels").path(key);
    }
}
