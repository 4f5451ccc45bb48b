package io.sapwood.engine.weave;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Copies Saxon and the validators into the engine's classes, and makes all count what they allocate. The libraries' loops also
 * get a check of the guard; the engine's have theirs in the source, where they cost least.
 *
 * <p>Saxon has no hook for either, and its builders are final. Done here, it holds for every function and operator, and for
 * those of the next version.
 */
public final class Weaver {
    private Weaver() {}

    /**
     * Takes the folder of the engine's classes, and then each library's jar and the folders to take from it. Does nothing unless
     * one of them has changed.
     */
    public static void main(String[] arguments) throws IOException {
        Path classes = Path.of(arguments[0]);
        List<String> libraries = List.of(arguments).subList(1, arguments.length);
        Path stamp = classes.resolveSibling("woven");
        FileTime woven = Files.exists(stamp) ? Files.getLastModifiedTime(stamp) : FileTime.fromMillis(0);
        Path engine = classes.resolve("io/sapwood/engine");
        boolean changed = !Files.exists(stamp) || !Files.readAllLines(stamp).equals(libraries);
        for (Path file : files(engine)) {
            if (Files.getLastModifiedTime(file).compareTo(woven) > 0) {
                changed = true;
                if (!file.startsWith(engine.resolve("guard")) && !file.startsWith(engine.resolve("weave"))) {
                    Files.write(file, weave(Files.readAllBytes(file), false));
                }
            }
        }
        if (changed) {
            for (int at = 0; at < libraries.size(); at += 2) {
                copy(Path.of(libraries.get(at)), libraries.get(at + 1), classes);
            }
            Files.write(stamp, libraries);
        }
    }

    /** Leaves out the manifest and the signature, which are those of the unchanged classes. */
    private static void copy(Path jar, String folders, Path classes) throws IOException {
        try (FileSystem zip = FileSystems.newFileSystem(jar)) {
            for (String folder : folders.split(",", -1)) {
                for (Path file : files(zip.getPath(folder))) {
                    byte[] bytes = Files.readAllBytes(file);
                    Path target = classes.resolve(file.toString());
                    Files.createDirectories(target.getParent());
                    Files.write(target, file.toString().endsWith(".class") ? weave(bytes, true) : bytes);
                }
            }
        }
    }

    private static List<Path> files(Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.filter(Files::isRegularFile).toList();
        }
    }

    private static byte[] weave(byte[] original, boolean loops) {
        ClassReader reader = new ClassReader(original);
        ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String name, String descriptor, String signature, String[] exceptions) {
                        MethodVisitor counted = new CountedAllocations(
                                super.visitMethod(access, name, descriptor, signature, exceptions));
                        return loops ? new CheckedLoops(counted) : counted;
                    }
                },
                0);
        return writer.toByteArray();
    }
}
