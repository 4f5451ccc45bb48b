package io.sapwood.engine;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.guard.Stopped;
import io.sapwood.engine.guard.Watchdog;
import io.sapwood.engine.sandbox.InternedUris;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.error.SapwoodException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.stream.Stream;
import net.sf.saxon.om.NamePool;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;

/** Lends each job a sandbox and holds it to the limits. Whatever stops a job comes as a {@link SapwoodException}. Safe for any thread. */
final class Sandboxes implements AutoCloseable {
    private static final int MAX_IDLE = 32;

    private final Duration timeout;
    private final Watchdog watchdog = new Watchdog(InternedUris::excess);
    private final BlockingDeque<QueryCompiler> idle = new LinkedBlockingDeque<>(MAX_IDLE);

    interface Job<T> {
        T run(QueryCompiler compiler, Guard guard) throws XPathException;
    }

    interface StreamedJob {
        void run(QueryCompiler compiler, OutputStream out) throws XPathException;
    }

    Sandboxes(Duration timeout) {
        this.timeout = timeout;
    }

    /** Runs work that needs no sandbox, under the limits of memory alone. */
    void withinMemory(QueryEngine.Work work) throws IOException {
        under(watchdog.guard(Duration.ofNanos(Long.MAX_VALUE), () -> false), work);
    }

    /** Likewise under all limits, for work that writes to a stream. */
    void withinLimits(OutputStream out, Cancellation cancellation, QueryEngine.Streaming work) throws IOException {
        Guard guard = watchdog.guard(cancellation.timeout(timeout), cancellation::isCancelled);
        under(guard, () -> work.writeTo(new Unclocked(out, guard)));
    }

    private static void under(Guard guard, QueryEngine.Work work) throws IOException {
        try (guard) {
            work.run();
        } catch (Stopped e) {
            throw e.reason();
        } catch (OutOfMemoryError e) {
            throw Watchdog.outOfMemory();
        }
    }

    /** As {@link #confined}, for a job that writes to a stream. */
    void streamed(Library library, OutputStream out, Cancellation cancellation, StreamedJob job) throws IOException {
        try {
            confined(library, cancellation, (compiler, guard) -> {
                job.run(compiler, new Unclocked(out, guard));
                return out;
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** Runs a job in a sandbox of its own, under the limits. */
    <T> T confined(Library library, Cancellation cancellation, Job<T> job) {
        long entered = InternedUris.enter();
        try {
            return guarded(library, cancellation, job);
        } finally {
            InternedUris.leave(entered);
        }
    }

    /** Stops the jobs that are running. */
    @Override
    public void close() {
        watchdog.close();
    }

    private <T> T guarded(Library library, Cancellation cancellation, Job<T> job) {
        QueryCompiler compiler = Objects.requireNonNullElseGet(idle.pollFirst(), QueryCompiler::new);
        compiler.sandbox.resources().use(library);
        boolean intact = true;
        try (Guard guard = watchdog.guard(cancellation.timeout(timeout), cancellation::isCancelled)) {
            return job.run(compiler, guard);
        } catch (XPathException e) {
            throw QueryErrors.of(e);
        } catch (Stopped e) {
            // Saxon may have been in the middle of a change to one of its tables.
            intact = false;
            throw e.reason();
        } catch (StackOverflowError e) {
            throw QueryErrors.tooDeep();
        } catch (OutOfMemoryError e) {
            throw Watchdog.outOfMemory();
        } catch (RuntimeException e) {
            throw unwrap(e);
        } finally {
            compiler.sandbox.use(null);
            compiler.sandbox.resources().use(Library.NONE);
            if (intact && !compiler.sandbox.isWornOut()) {
                idle.offerFirst(compiler);
            }
        }
    }

    /** Saxon wraps what is thrown inside a function, once for each call on the stack. */
    private static RuntimeException unwrap(RuntimeException thrown) {
        for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
            if (cause instanceof UncheckedXPathException unchecked) {
                return QueryErrors.of(unchecked.getXPathException());
            } else if (cause instanceof NamePool.NamePoolLimitException) {
                return QueryErrors.tooManyNames();
            } else if (cause instanceof ArithmeticException overflow) {
                return QueryErrors.of(new XPathException(overflow.getMessage(), "FOAR0002"));
            } else if (cause instanceof ClassCastException && isOfSaxonsFunctions(cause)) {
                // A function that is looked up gets its context item unchecked.
                return QueryErrors.of(new XPathException(
                        "A function was given an item of a type that it does not take.", "XPTY0004"));
            } else if (cause instanceof SapwoodException || cause instanceof UncheckedIOException) {
                return (RuntimeException) cause;
            }
        }
        return thrown;
    }

    private static boolean isOfSaxonsFunctions(Throwable failure) {
        return Stream.of(failure.getStackTrace())
                .limit(1)
                .anyMatch(frame -> frame.getClassName().startsWith("net.sf.saxon.functions."));
    }

    /** A slow reader does not count against the time limit. */
    private static final class Unclocked extends OutputStream {
        private final OutputStream out;
        private final Guard guard;

        Unclocked(OutputStream out, Guard guard) {
            this.out = out;
            this.guard = guard;
        }

        @Override
        public void write(int oneByte) throws IOException {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            Guard.check();
            guard.pause();
            try {
                out.write(bytes, offset, length);
            } finally {
                guard.resume();
            }
        }
    }
}
