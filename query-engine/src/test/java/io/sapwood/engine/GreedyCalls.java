package io.sapwood.engine;

import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.words.WordFunction;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.functions.FunctionLibrary;
import net.sf.saxon.functions.FunctionLibraryList;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.functions.registry.ConstructorFunctionLibrary;
import net.sf.saxon.ma.arrays.ArrayItemType;
import net.sf.saxon.ma.map.MapType;
import net.sf.saxon.om.StandardNames;
import net.sf.saxon.pattern.NodeTest;
import net.sf.saxon.trans.SymbolicName;
import net.sf.saxon.type.BuiltInType;
import net.sf.saxon.type.FunctionItemType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.SchemaType;
import net.sf.saxon.value.Cardinality;
import net.sf.saxon.value.SequenceType;

/** Calls of every function that a sandbox has, in XPath, with arguments that are made from its signature. */
public final class GreedyCalls {
    private static final String TEXT = repeated("a", 18);

    /** What the arguments of a call have in common. */
    private enum Greed {
        /** Sequences without an end, and searches that nearly match everywhere. */
        ENDLESS("(1 to 2000000000)", TEXT, "(" + repeated("a", 17) + " || 'b')", "2000000000", "'(a*)*(.*)\\1b'"),
        /** Arguments that fit, and whose product does not. */
        PRODUCT("(1 to 4000)", TEXT, TEXT, "-2000000000", "'a'"),
        /** Texts that expand, and numbers of many digits. */
        EXPANDING(
                "(1 to 40)",
                repeated("\uFDFA", 18),
                repeated("9", 16),
                "xs:integer(" + repeated("9", 13) + ")",
                "'(.)'");

        final String count;
        final String text;
        final String otherText;
        final String number;
        final String pattern;

        Greed(String count, String text, String otherText, String number, String pattern) {
            this.count = count;
            this.text = text;
            this.otherText = otherText;
            this.number = number;
            this.pattern = pattern;
        }

        String pick(String... choices) {
            return choices[ordinal()];
        }
    }

    private GreedyCalls() {}

    /** By the function's name and arity. */
    public static Map<String, List<String>> all() throws ReflectiveOperationException {
        Map<String, List<String>> calls = new TreeMap<>();
        add(new Sandbox().functions(), calls);
        return calls;
    }

    private static void add(FunctionLibrary library, Map<String, List<String>> calls)
            throws ReflectiveOperationException {
        if (library instanceof FunctionLibraryList list) {
            for (FunctionLibrary member : list.getLibraryList()) {
                add(member, calls);
            }
        } else if (library instanceof BuiltInFunctionSet set) {
            Field table = BuiltInFunctionSet.class.getDeclaredField("functionTable");
            table.setAccessible(true);
            for (Object key : ((Map<?, ?>) table.get(set)).keySet()) {
                String[] parts = key.toString().split("#", 2);
                int arity = Integer.parseInt(parts[1]);
                BuiltInFunctionSet.Entry entry = set.getFunctionDetails(parts[0], arity);
                if (entry != null) {
                    entry.ensurePopulated();
                    calls.put(
                            entry.name.getEQName() + "#" + arity,
                            Stream.of(Greed.values())
                                    .map(greed -> call(entry, arity, greed))
                                    .distinct()
                                    .toList());
                }
            }
        } else if (library instanceof ConstructorFunctionLibrary) {
            for (int name = StandardNames.XS_STRING; name < StandardNames.XSI_TYPE; name++) {
                SchemaType type = BuiltInType.getSchemaType(name);
                if (type != null
                        && !type.getName().matches("anyAtomicType|NOTATION")
                        && library.isAvailable(new SymbolicName.F(type.getStructuredQName(), 1), 31)) {
                    calls.put(
                            type.getStructuredQName().getEQName() + "#1",
                            Stream.of(repeated("9", 20), repeated("a ", 19))
                                    .map(text -> type.getStructuredQName().getEQName() + "(" + text + ")")
                                    .toList());
                }
            }
        } else {
            throw new AssertionError("Teach this test to list the functions of " + library.getClass());
        }
    }

    private static String call(BuiltInFunctionSet.Entry entry, int arity, Greed greed) {
        boolean variadic = (entry.properties & BuiltInFunctionSet.SEQV) != 0;
        List<String> arguments = new ArrayList<>();
        for (int at = 0; at < (variadic ? 1 : arity); at++) {
            String name = at < entry.paramNames.length ? entry.paramNames[at] : "";
            arguments.add(variadic ? "$text" + ", $text".repeat(400) : argument(entry, name, at, greed));
        }
        String call = entry.name.getEQName() + "(" + String.join(", ", arguments) + ")";
        return (call.contains("$text") ? "let $text := " + greed.text + " return " : "")
                + (arity == 0 ? "//* ! " : "")
                + call;
    }

    private static String argument(BuiltInFunctionSet.Entry entry, String name, int at, Greed greed) {
        SequenceType type = entry.paramTypes[at];
        String function = entry.name.getLocalPart();
        if (at > 0 && entry.implementationFactory.get() instanceof WordFunction) {
            // A long search would be refused before any node is read.
            return at == 1 ? greed.pick("'absent'", "'a* \"a a\" OR ab'", "'a'") : "map {'fuzzy': 2, 'near': 1000}";
        }
        String item = item(function, name, type.getPrimaryType(), at, greed);
        return Cardinality.allowsMany(type.getCardinality())
                ? "(let $item := " + item + " return " + greed.count + " ! $item)"
                : item;
    }

    private static String item(String function, String name, ItemType type, int at, Greed greed) {
        if (type instanceof MapType) {
            return name.equals("options") ? "map {}" : "map:merge(" + greed.count + " ! map {.: $text})";
        } else if (type instanceof ArrayItemType) {
            return greed.pick(
                    "array {1 to 200000}",
                    "array {(1 to 4000) ! $text}",
                    "fold-left(1 to 60, [1], function($a, $i) { [$a, $a] })");
        } else if (type instanceof FunctionItemType callback) {
            return callback(callback);
        } else if (type instanceof NodeTest) {
            return greed.pick("(/)/*", "(//*)[last()]", "json-to-xml(" + nested("[", "]") + ")/*");
        }
        return switch (type.toString()) {
            case "item()", "xs:anyAtomicType" ->
                name.equals("options")
                        ? "map {'indent': true(), 'item-separator': $text, 'use-character-maps': map {'a': $text}}"
                        : greed.pick(
                                greed.number, "$text", item(function, name, ArrayItemType.ANY_ARRAY_TYPE, at, greed));
            case "xs:string", "xs:anyURI" -> string(function, name, at, greed);
            case "xs:integer" -> function.equals("codepoints-to-string") ? "65018" : greed.number;
            case "xs:numeric", "xs:decimal" -> greed.number + " div 7";
            case "xs:double" -> greed.number;
            case "xs:boolean" -> "true()";
            case "xs:QName" -> "QName($text, 'a')";
            case "xs:date" -> "xs:date('999999999-12-31Z')";
            case "xs:time" -> "xs:time('23:59:59.999999999Z')";
            case "xs:dateTime" -> "xs:dateTime('999999999-12-31T23:59:59.999999999Z')";
            case "xs:duration", "xs:dayTimeDuration" -> "xs:dayTimeDuration('P2000000000D')";
            default -> throw new AssertionError("Teach this test to make an argument of type " + type);
        };
    }

    private static String string(String function, String name, int at, Greed greed) {
        if (at == 0 && function.startsWith("parse-xml")) {
            String entities = IntStream.range(0, 10)
                    .mapToObj(i -> "<!ENTITY e" + (i + 1) + " \"" + ("&e" + i + ";").repeat(10) + "\">")
                    .collect(Collectors.joining("", "'<!DOCTYPE r [<!ENTITY e0 \"' || $text || '\">", "]>"));
            return greed.pick(entities + "<r>&e10;</r>'", entities + "<r a=\"&e10;\"/>'", nested("<a>", "</a>"))
                    .replace("&", "' || codepoints-to-string(38) || '");
        } else if (at == 0 && function.contains("json")) {
            return greed.pick(nested("[", "]"), "'[' || " + repeated("[],", 20) + " || '1]'", repeated("9", 20));
        }
        return switch (name) {
            case "collation" -> "'http://www.w3.org/2013/collation/UCA?strength=primary'";
            case "pattern" -> greed.pattern;
            case "flags" -> "''";
            case "form" -> "'NFKD'";
            case "language" -> "'en'";
            case "calendar", "place", "decimal-format-name", "format-name" -> "()";
            case "picture" ->
                function.matches("format-(integer|number)")
                        ? greed.pick(repeated("0", 20), "'0,0'", "'0'")
                        : function.equals("format-time")
                                ? greed.pick("'[f,2000000000]'", "'[PN,2000000000]'", repeated("[H,9000]", 15))
                                : greed.pick("'[Y,2000000000]'", "'[MNn,2000000000]'", repeated("[YI,9000]", 15));
            default -> at == 0 ? "$text" : greed.otherText;
        };
    }

    private static String callback(FunctionItemType type) {
        int arity = type.getArgumentTypes() == null ? 1 : type.getArgumentTypes().length;
        String parameters = IntStream.range(0, arity).mapToObj(i -> "$p" + i).collect(Collectors.joining(", "));
        boolean test = type.getResultType().getPrimaryType().toString().equals("xs:boolean");
        return "function(" + parameters + ") { " + (test ? "true()" : "$text || count((" + parameters + "))") + " }";
    }

    private static String nested(String open, String close) {
        return "(" + repeated(open, 16) + " || " + repeated(close, 16) + ")";
    }

    private static String repeated(String text, int doublings) {
        return "fold-left(1 to " + doublings + ", '" + text + "', function($s, $i) { $s || $s })";
    }
}
