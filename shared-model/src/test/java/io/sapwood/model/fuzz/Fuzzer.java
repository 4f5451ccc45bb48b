package io.sapwood.model.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Feeds a reader damaged inputs. Each must be read or clearly refused. {@code -Dsapwood.test.rounds} lengthens the run. */
public final class Fuzzer {
    public static final int ROUNDS = Integer.getInteger("sapwood.test.rounds", 1);

    private Fuzzer() {}

    /** A failure gives the seed and the input. So that the run means something, some inputs must meet each fate. */
    public static void run(int seeds, List<byte[]> sound, Consumer<byte[]> reader, Predicate<Throwable> isClear) {
        int all = seeds * ROUNDS;
        int read = 0;
        for (int seed = 0; seed < all; seed++) {
            Random random = new Random(seed);
            byte[] input = Mutations.of(sound.get(seed % sound.size()), random);
            try {
                reader.accept(input);
                read++;
            } catch (RuntimeException | VirtualMachineError e) {
                if (!isClear.test(e)) {
                    throw new AssertionError(
                            "seed " + seed + ": " + HexFormat.of().formatHex(input), e);
                }
            }
        }
        assertThat(read).as("inputs that were read").isBetween(all / 100, all - all / 100);
    }
}
