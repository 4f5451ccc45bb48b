package io.sapwood.engine.weave;

import io.sapwood.engine.guard.Guard;
import java.util.HashMap;
import java.util.Map;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Puts {@link Guard#check} before each jump backwards. A loop with no call and no loop inside is left as it is: it is one
 * pass over an array, and the JIT's best case.
 */
final class CheckedLoops extends MethodVisitor {
    /** For each label so far, the number of calls and loops that come before it. */
    private final Map<Label, Integer> passed = new HashMap<>();

    private int callsAndLoops;

    CheckedLoops(MethodVisitor next) {
        super(Opcodes.ASM9, next);
    }

    @Override
    public void visitLabel(Label label) {
        passed.put(label, callsAndLoops);
        super.visitLabel(label);
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
        callsAndLoops++;
        super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    }

    @Override
    public void visitJumpInsn(int opcode, Label target) {
        Integer before = passed.get(target);
        if (before != null) {
            if (callsAndLoops > before) {
                super.visitMethodInsn(Opcodes.INVOKESTATIC, Type.getInternalName(Guard.class), "check", "()V", false);
            }
            callsAndLoops++;
        }
        super.visitJumpInsn(opcode, target);
    }
}
