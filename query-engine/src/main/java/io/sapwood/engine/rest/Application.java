package io.sapwood.engine.rest;

import io.sapwood.engine.sandbox.ResourceAccess;
import io.sapwood.engine.translate.DeclaredFunction;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The endpoints of one version of a collection's resources. Immutable. */
public final class Application {
    private final List<Endpoint> endpoints = new ArrayList<>();

    /** What is wrong with the modules whose endpoints may be missing. */
    private final List<SapwoodException> faults;

    private final String description;

    private record Candidate(
            Endpoint endpoint,
            Map<String, String> pathValues,
            @Nullable MediaRange produced,
            double weight) {}

    /** The specification's order: by path, then whether it names a method, and then by media types. */
    private static final Comparator<Candidate> PREFERENCE = Comparator.comparing(
                    (Candidate candidate) -> candidate.endpoint.path, PathTemplate.PREFERENCE)
            .thenComparing(candidate -> candidate.endpoint.methods.isEmpty())
            .thenComparing(candidate -> -precision(candidate.endpoint.consumes))
            .thenComparing(candidate -> candidate.produced == null)
            .thenComparing(candidate -> -candidate.weight)
            .thenComparing(candidate -> -precision(candidate.endpoint.produces));

    public Application(List<DeclaredFunction> functions, List<SapwoodException> failures) {
        faults = new ArrayList<>(failures);
        for (DeclaredFunction function : functions) {
            try {
                if (Endpoint.isOne(function)) {
                    endpoints.add(new Endpoint(function));
                }
            } catch (IllegalArgumentException e) {
                faults.add(ErrorCode.BAD_ENDPOINT.error("In the resource \"" + ResourceAccess.nameOf(function.module())
                        + "\", " + function.name().getDisplayName() + ": " + e.getMessage()));
            }
        }
        description = Description.of(endpoints);
    }

    /** The first fault of a module, as the refusal of a request that its endpoints might have answered. */
    public Optional<SapwoodException> fault() {
        return faults.stream()
                .findFirst()
                .map(fault ->
                        new SapwoodException(500, fault.code(), fault.getMessage(), fault.line(), fault.column()));
    }

    /** The methods that the endpoints at a path name. */
    public Set<String> methodsAt(List<String> segments) {
        return endpoints.stream()
                .filter(endpoint -> endpoint.path.match(segments).isPresent())
                .flatMap(endpoint -> endpoint.methods.stream())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Empty if no endpoint has the request's path. Throws if some have, and none takes the request. */
    public Optional<Invocation> route(RestRequest request) {
        List<MediaRange> accepted = MediaRange.listOf(request.header("Accept", "*/*"));
        List<Candidate> candidates = new ArrayList<>();
        endpoints.forEach(endpoint -> endpoint.path
                .match(request.segments())
                .ifPresent(values -> candidates.add(candidate(endpoint, values, accepted))));
        if (candidates.isEmpty()) {
            return Optional.empty();
        }
        MediaRange sent = MediaRange.of(request.header("Content-Type", "application/octet-stream"));
        keep(
                candidates,
                each -> each.endpoint.takes(request.method()),
                () -> ErrorCode.METHOD_NOT_ALLOWED.error(
                        "The endpoints at this path take " + String.join(", ", methodsAt(request.segments())) + "."));
        keep(
                candidates,
                each -> each.endpoint.consumes.isEmpty()
                        || each.endpoint.consumes.stream().anyMatch(sent::overlaps),
                () -> ErrorCode.UNSUPPORTED_MEDIA_TYPE.error("No endpoint at this path consumes " + sent + "."));
        keep(
                candidates,
                each -> each.weight > 0,
                () -> ErrorCode.NOT_ACCEPTABLE.error("No endpoint at this path produces what the request accepts."));
        Candidate best = candidates.stream()
                .min(PREFERENCE.thenComparing(each -> !each.endpoint.methods.contains(request.method())))
                .orElseThrow();
        return Optional.of(
                new Arguments(best.endpoint, request, best.pathValues).invocation(best.produced, description));
    }

    private static Candidate candidate(Endpoint endpoint, Map<String, String> values, List<MediaRange> accepted) {
        return endpoint.produces.stream()
                .map(type -> new Candidate(endpoint, values, type, type.weightAmong(accepted)))
                .max(Comparator.comparingDouble(Candidate::weight))
                .orElse(new Candidate(endpoint, values, null, 1));
    }

    private static void keep(List<Candidate> candidates, Predicate<Candidate> test, Supplier<SapwoodException> ifNone) {
        candidates.removeIf(test.negate());
        if (candidates.isEmpty()) {
            throw ifNone.get();
        }
    }

    private static int precision(List<MediaRange> ranges) {
        return ranges.stream().mapToInt(MediaRange::precision).max().orElse(-1);
    }
}
