package io.sapwood.engine.translate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.Annotation;
import net.sf.saxon.query.XQueryFunction;
import net.sf.saxon.value.SequenceType;

/**
 * The head of a function, as its module has it.
 *
 * @param module the URI of that
 * @param parameters by name, in order
 */
public record DeclaredFunction(
        StructuredQName name,
        String module,
        int line,
        Map<String, SequenceType> parameters,
        List<Annotation> annotations) {
    static DeclaredFunction of(XQueryFunction function) {
        Map<String, SequenceType> parameters = new LinkedHashMap<>();
        Stream.of(function.getParameterDefinitions())
                .forEach(parameter ->
                        parameters.put(parameter.getVariableQName().getDisplayName(), parameter.getRequiredType()));
        List<Annotation> annotations = new ArrayList<>();
        function.getAnnotations().forEach(annotations::add);
        return new DeclaredFunction(
                function.getFunctionName(), function.getSystemId(), function.getLineNumber(), parameters, annotations);
    }

    public boolean isUpdating() {
        return annotations.stream()
                .anyMatch(annotation -> annotation.getAnnotationQName().equals(Annotation.UPDATING));
    }
}
