package io.sapwood.standalone.examples;

import com.google.protobuf.ByteString;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.StatusException;
import io.grpc.stub.BlockingClientCall;
import io.sapwood.api.v1.Operation;
import io.sapwood.api.v1.PutDocumentRequest;
import io.sapwood.api.v1.QueryReply;
import io.sapwood.api.v1.QueryRequest;
import io.sapwood.api.v1.SapwoodGrpc;
import io.sapwood.api.v1.UpdateDocumentRequest;
import io.sapwood.api.v1.Written;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Stores, updates and queries a document over gRPC, with the stubs of shared-model and a gRPC transport. */
public final class GrpcExample {
    private static final String COLLECTION = "grpc-example";

    private GrpcExample() {}

    /** The server is an address such as {@code 127.0.0.1:8080}. */
    public static List<String> run(String server) throws InterruptedException, StatusException {
        ManagedChannel channel = Grpc.newChannelBuilder(server, InsecureChannelCredentials.create())
                .build();
        try {
            SapwoodGrpc.SapwoodBlockingV2Stub sapwood =
                    SapwoodGrpc.newBlockingV2Stub(channel).withDeadlineAfter(Duration.ofMinutes(1));

            BlockingClientCall<PutDocumentRequest, Written> upload = sapwood.putDocument();
            upload.write(PutDocumentRequest.newBuilder()
                    .setCollection(COLLECTION)
                    .setName("trees.xml")
                    .build());
            for (String piece : List.of("<trees><tree>Al", "der</tree></trees>")) {
                upload.write(PutDocumentRequest.newBuilder()
                        .setData(ByteString.copyFromUtf8(piece))
                        .build());
            }
            upload.halfClose();
            upload.read();

            Written written = sapwood.updateDocument(UpdateDocumentRequest.newBuilder()
                    .setCollection(COLLECTION)
                    .setName("trees.xml")
                    .addOps(Operation.newBuilder()
                            .setOp("insert")
                            .setTarget("/trees")
                            .setPosition("last")
                            .setXml("<tree>Rowan</tree>"))
                    .build());

            BlockingClientCall<?, QueryReply> replies = sapwood.query(QueryRequest.newBuilder()
                    .setCollection(COLLECTION)
                    .setQuery("//tree/string()")
                    .setAfter(written.getToken())
                    .build());
            List<String> names = new ArrayList<>();
            while (replies.hasNext()) {
                replies.read().getItemsList().forEach(item -> names.add(item.getValue()));
            }
            return names;
        } finally {
            channel.shutdownNow();
        }
    }
}
