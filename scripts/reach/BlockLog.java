package blocklog;

import java.io.PrintWriter;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.*;

/** A Java agent that writes which blocks of code ran, as lines of class, method and offset. Flink's own are left out. */
public class BlockLog implements ClassFileTransformer {
    private static final String FLINKS_OWN =
            ".*/(log4j-|flink-(dist|cep|csv|json|scala|table|connector-files|sql-client|sql-gateway|python|rpc|metrics))[^/]*";
    private static final boolean[] RAN = new boolean[1 << 24];
    private static final List<String> PLACES = new ArrayList<>();
    private static final List<String> LINES = new ArrayList<>();

    public static void ran(int place) {
        if (RAN[place]) return;
        RAN[place] = true;
        note(place);
    }

    /** A method's first block comes with its first caller outside the JDK, which shows where the walk lost the way. */
    private static synchronized void note(int place) {
        String line = PLACES.get(place);
        if (line.endsWith(" 0")) {
            line += StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).walk(frames -> frames.skip(3)
                    .filter(frame -> frame.getDeclaringClass().getClassLoader() != null)
                    .findFirst()
                    .map(frame -> "\t" + frame.getClassName().replace('.', '/') + " " + frame.getMethodName()
                            + frame.getDescriptor() + " " + frame.getByteCodeIndex())
                    .orElse(""));
        }
        LINES.add(line);
    }

    public static void premain(String file, Instrumentation jvm) {
        jvm.addTransformer(new BlockLog());
        Runtime.getRuntime().addShutdownHook(new Thread(() -> write(file)));
    }

    private static synchronized void write(String file) {
        try (PrintWriter out = new PrintWriter(file)) {
            LINES.forEach(out::println);
        } catch (java.io.IOException error) {
            throw new java.io.UncheckedIOException(error);
        }
    }

    private static synchronized InsnList probe(String place) {
        InsnList probe = new InsnList();
        probe.add(new LdcInsnNode(PLACES.size()));
        probe.add(new MethodInsnNode(Opcodes.INVOKESTATIC, "blocklog/BlockLog", "ran", "(I)V"));
        PLACES.add(place);
        return probe;
    }

    @Override
    public byte[] transform(ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        if (loader == null || domain == null || domain.getCodeSource() == null) return null;
        String source = String.valueOf(domain.getCodeSource().getLocation());
        if (!source.startsWith("file:") || source.matches(FLINKS_OWN)) return null;
        List<Integer> offsets = new ArrayList<>();
        ClassNode type = new ClassNode();
        new ClassReader(bytes) {
            @Override
            protected void readBytecodeInstructionOffset(int offset) {
                offsets.add(offset);
            }
        }.accept(type, 0);
        Iterator<Integer> next = offsets.iterator();
        for (MethodNode method : type.methods) {
            boolean startsBlock = true;
            for (AbstractInsnNode instruction : method.instructions.toArray()) {
                startsBlock |= instruction instanceof LabelNode;
                if (instruction.getOpcode() < 0) continue;
                int offset = next.next();
                if (startsBlock) {
                    InsnList probe = probe(type.name + " " + method.name + method.desc + " " + offset);
                    // A frame names an object that is being made by the label of its `new`.
                    if (instruction.getOpcode() == Opcodes.NEW) method.instructions.insert(instruction, probe);
                    else method.instructions.insertBefore(instruction, probe);
                }
                startsBlock = instruction instanceof JumpInsnNode;
            }
            method.maxStack++;
        }
        ClassWriter writer = new ClassWriter(0);
        type.accept(writer);
        return writer.toByteArray();
    }
}
