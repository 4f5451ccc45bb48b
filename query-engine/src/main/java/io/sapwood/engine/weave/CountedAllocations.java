package io.sapwood.engine.weave;

import io.sapwood.engine.guard.Allocations;
import io.sapwood.engine.guard.JdkCalls;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Has {@link Allocations} see the size of each array before it is made, and calls {@link JdkCalls} in place of the JDK. */
final class CountedAllocations extends MethodVisitor {
    /** The element types of {@code newarray}, from {@link Opcodes#T_BOOLEAN} on. */
    private static final String PRIMITIVES = "ZCFDBSIJ";

    private static final Set<String> REPLACED = Arrays.stream(JdkCalls.class.getDeclaredMethods())
            .filter(method -> Modifier.isPublic(method.getModifiers()))
            .map(method -> method.getName() + Type.getMethodDescriptor(method))
            .collect(Collectors.toUnmodifiableSet());

    CountedAllocations(MethodVisitor next) {
        super(Opcodes.ASM9, next);
    }

    @Override
    public void visitIntInsn(int opcode, int operand) {
        if (opcode == Opcodes.NEWARRAY) {
            countArray(PRIMITIVES.charAt(operand - Opcodes.T_BOOLEAN));
        }
        super.visitIntInsn(opcode, operand);
    }

    @Override
    public void visitTypeInsn(int opcode, String type) {
        if (opcode == Opcodes.ANEWARRAY) {
            countArray('L');
        }
        super.visitTypeInsn(opcode, type);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
        String asStatic = opcode == Opcodes.INVOKESTATIC ? descriptor : "(L" + owner + ";" + descriptor.substring(1);
        if (opcode != Opcodes.INVOKESPECIAL && owner.startsWith("java/") && REPLACED.contains(name + asStatic)) {
            super.visitMethodInsn(Opcodes.INVOKESTATIC, Type.getInternalName(JdkCalls.class), name, asStatic, false);
            return;
        }
        // The last argument of these decides their size, and is on top of the stack.
        if (owner.equals("java/util/Arrays") && name.equals("copyOf") && descriptor.contains("I)")) {
            countArray(descriptor.charAt("([".length()));
        } else if (name.equals("<init>")) {
            switch (owner + descriptor) {
                case "java/lang/StringBuilder(I)V" -> countArray('C');
                case "java/util/ArrayList(I)V", "java/util/HashMap(I)V", "java/util/HashSet(I)V" -> countArray('L');
                case "java/math/BigInteger(Ljava/lang/String;)V", "java/math/BigDecimal(Ljava/lang/String;)V" ->
                    count("numeral", "(Ljava/lang/String;)Ljava/lang/String;");
                default -> {}
            }
        }
        super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    }

    private void countArray(char elementType) {
        count(
                switch (elementType) {
                    case 'Z', 'B' -> "bytes";
                    case 'C', 'S' -> "chars";
                    case 'J', 'D' -> "longs";
                    default -> "words";
                },
                "(I)I");
    }

    private void count(String method, String descriptor) {
        super.visitMethodInsn(Opcodes.INVOKESTATIC, Type.getInternalName(Allocations.class), method, descriptor, false);
    }
}
