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
 * Copies Saxon into the engine's classes, and makes both count what they allocate. Saxon's loops also get a check of the
 * guard; the engine's have theirs in the source, where they cost least.
 *
 * <p>Saxon has no hook for either, and its builders are final. Done here, it holds for every function and operator, and for
 * those of the next version.
 */
public final class Weaver {
    private Weaver() {}

    /** Takes the folder of the engine's classes and Saxon's jar. Does nothing unless one of them has changed. */
    public static void main(String[] arguments) throws IOException {
        Path classes = Path.of(arguments[0]);
        Path saxon = Path.of(arguments[1]);
        Path stamp = classes.resolveSibling("woven");
        FileTime woven = Files.exists(stamp) ? Files.getLastModifiedTime(stamp) : FileTime.fromMillis(0);
        Path engine = classes.resolve("io/sapwood/engine");
        boolean changed = Files.getLastModifiedTime(saxon).compareTo(woven) > 0;
        for (Path file : files(engine)) {
            if (Files.getLastModifiedTime(file).compareTo(woven) > 0) {
                changed = true;
                if (!file.startsWith(engine.resolve("guard")) && !file.startsWith(engine.resolve("weave"))) {
                    Files.write(file, weave(Files.readAllBytes(file), false));
                }
            }
        }
        if (changed) {
            copy(saxon, classes);
            Files.writeString(stamp, saxon.getFileName() + "\n");
        }
    }

    /** Leaves out the manifest and the signature, which are those of the unchanged classes. */
    private static void copy(Path jar, Path classes) throws IOException {
        try (FileSystem zip = FileSystems.newFileSystem(jar)) {
            for (String folder : List.of("net", "META-INF/services")) {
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
