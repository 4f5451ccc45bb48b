package io.sapwood.edge.call;

import com.google.protobuf.Descriptors.MethodDescriptor;
import io.sapwood.api.v1.SapwoodProto;
import io.sapwood.edge.access.Right;

/** Every operation of the API, with its address in HTTP. Its gRPC method has its name in camel case. */
public enum Operation {
    QUERY("POST", "/{collection}/query", Right.READ, Body.JSON, "Run XPath or XQuery 3.1"),
    SEARCH("GET", "/{collection}/search", Right.READ, Body.NONE, "Find the smallest elements that hold some words"),
    JOIN("POST", "/{collection}/join", Right.READ, Body.JSON, "Run one structural join"),
    SQL("POST", "/{collection}/sql", Right.SQL, Body.JSON, "Run one read-only statement on the SQL mirror"),
    LABELS("GET", "/{collection}/labels/{name}", Right.READ, Body.NONE, "Describe the labels of nodes"),
    NODES("GET", "/{collection}/nodes/{name}", Right.READ, Body.NONE, "Give a window of a document's nodes"),
    PATHS("GET", "/{collection}/paths", Right.READ, Body.NONE, "List the paths, with counts and sample values"),
    VERIFY("GET", "/{collection}/verify", Right.READ, Body.NONE, "Check labels and indexes against the blocks"),
    CHANGES("GET", "/{collection}/changes", Right.READ, Body.NONE, "Follow every change, as events"),
    WATCH("GET", "/{collection}/watch", Right.READ, Body.NONE, "Follow the result of a query or search, as events"),

    LIST_COLLECTIONS("GET", "", Right.READ, Body.NONE, "List the collections that the caller may read"),
    GET_COLLECTION("GET", "/{collection}", Right.READ, Body.NONE, "Give a collection's settings and counts"),
    PUT_COLLECTION("PUT", "/{collection}", Right.WRITE, Body.JSON, "Create a collection with settings"),
    DELETE_COLLECTION("DELETE", "/{collection}", Right.WRITE, Body.NONE, "Drop a collection"),

    LIST_DOCUMENTS("GET", "/{collection}/documents", Right.READ, Body.NONE, "List documents, a page at a time"),
    GET_DOCUMENT("GET", "/{collection}/documents/{name}", Right.READ, Body.NONE, "Give a document's XML"),
    PUT_DOCUMENT("PUT", "/{collection}/documents/{name}", Right.WRITE, Body.BYTES, "Store a document"),
    PUT_DOCUMENTS("POST", "/{collection}/documents", Right.WRITE, Body.BYTES, "Store the documents of a zip archive"),
    UPDATE_DOCUMENT("PATCH", "/{collection}/documents/{name}", Right.WRITE, Body.JSON, "Apply operations, all or none"),
    DELETE_DOCUMENT("DELETE", "/{collection}/documents/{name}", Right.WRITE, Body.NONE, "Delete a document"),

    LIST_VERSIONS("GET", "/{collection}/history/{name}", Right.READ, Body.NONE, "List a document's versions"),
    PURGE_HISTORY("DELETE", "/{collection}/history/{name}", Right.WRITE, Body.NONE, "Remove a document's past"),
    DIFF("GET", "/{collection}/diff/{name}", Right.READ, Body.NONE, "Give the operations between two versions"),
    UPDATE("POST", "/{collection}/update", Right.WRITE, Body.JSON, "Run XQuery Update, as one transaction"),
    LIST_RESOURCES("GET", "/{collection}/resources", Right.READ, Body.NONE, "List DTDs and entity files"),
    GET_RESOURCE("GET", "/{collection}/resources/{name}", Right.READ, Body.NONE, "Give a DTD or entity file"),
    PUT_RESOURCE("PUT", "/{collection}/resources/{name}", Right.WRITE, Body.BYTES, "Store a DTD or entity file"),
    DELETE_RESOURCE("DELETE", "/{collection}/resources/{name}", Right.WRITE, Body.NONE, "Delete a DTD or entity file"),
    LIST_VIEWS("GET", "/{collection}/views", Right.READ, Body.NONE, "List the views of the SQL mirror"),
    PUT_VIEW(
            "PUT", "/{collection}/views/{name}", Right.WRITE, Body.JSON, "Define a view, or have its columns proposed"),
    DELETE_VIEW("DELETE", "/{collection}/views/{name}", Right.WRITE, Body.NONE, "Delete a view"),
    LIST_PARTITIONS("GET", "/v1/partitions", Right.READ, Body.NONE, "Show the write that each partition has next"),
    SKIP_EVENT("POST", "/v1/partitions/skip", Right.WRITE, Body.JSON, "Refuse the write that a partition is stuck on");

    /** What an HTTP request's body holds. Without one, the fields of the request are parameters. */
    public enum Body {
        NONE,
        JSON,
        BYTES
    }

    private final String method;
    private final String path;
    private final Right right;
    private final Body body;
    private final String summary;

    Operation(String method, String path, Right right, Body body, String summary) {
        this.method = method;
        this.path = path.startsWith("/v1/") ? path : "/v1/collections" + path;
        this.right = right;
        this.body = body;
        this.summary = summary;
    }

    public String method() {
        return method;
    }

    /** A template, in which {@code {collection}} is one segment and {@code {name}} is the rest. */
    public String path() {
        return path;
    }

    public boolean hasCollection() {
        return path.contains("{collection}");
    }

    public boolean hasName() {
        return path.contains("{name}");
    }

    /** What the caller needs for the collection, or for all if the operation is on partitions. */
    public Right right() {
        return right;
    }

    /** Whether ingest-service answers it. A view needs the mirror, and is then written as a resource. */
    public boolean isIngested() {
        return right == Right.WRITE && hasCollection() && this != PUT_VIEW && this != DELETE_VIEW;
    }

    public Body body() {
        return body;
    }

    public String summary() {
        return summary;
    }

    public MethodDescriptor rpc() {
        return SapwoodProto.getDescriptor().getServices().get(0).getMethods().stream()
                .filter(rpc -> rpc.getName().equalsIgnoreCase(name().replace("_", "")))
                .findAny()
                .orElseThrow();
    }
}
