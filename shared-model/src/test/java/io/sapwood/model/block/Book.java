package io.sapwood.model.block;

/** The worked example of block numbering: a book, and the blocks that it makes with six nodes to a block. */
public final class Book {
    public static final String SETTINGS = "{\"blockSize\": 6, \"packSiblings\": false}";

    public static final String XML = "<book><title>xml</title>"
            + "<allauthors><author>jane</author><author>john</author></allauthors>"
            + "<year>2000</year>"
            + chapter("Origins", "kyungnam", "12", "1")
            + chapter("DB", "SQL", "22", "2")
            + "</book>";

    private Book() {}

    private static String chapter(String... texts) {
        return "<chapter><head>%s</head><section><head>%s</head><section>%s</section></section><section>%s</section></chapter>"
                .formatted((Object[]) texts);
    }
}
