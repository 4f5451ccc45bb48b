package io.sapwood.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.error.ErrorCode;
import java.io.ByteArrayOutputStream;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.XPathException;

/** Writes the items in the reply to an update. That reply goes through the log whole, so it has a limit. */
final class UpdateOutput extends ByteArrayOutputStream {
    private static final int MAX_BYTES = 4 << 20;

    private UpdateOutput() {}

    /** The items as the JSON array that a query's reply would have. */
    static String json(SequenceIterator items, PipelineConfiguration pipe) throws XPathException {
        Item first = items.next();
        if (first == null) {
            return "[]";
        }
        UpdateOutput bytes = new UpdateOutput();
        Result result = new Result(ResultFormat.JSON, 0, Long.MAX_VALUE, bytes);
        ResultWriter out = new ResultWriter(pipe, result);
        for (Item item = first; item != null; item = items.next()) {
            out.append(item);
        }
        result.finish(null);
        String reply = bytes.toString(UTF_8);
        return reply.substring(reply.indexOf('['), reply.lastIndexOf(']') + 1);
    }

    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
        if (size() + length > MAX_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.error(
                    "The items in the reply to an update are over the limit of 4 MiB. Read them with a query.");
        }
        super.write(bytes, offset, length);
    }
}
