package io.sapwood.model.block;

/**
 * The text of neighbouring blocks that inline markup joins to this block's first and last words. With it a block's
 * words can be found from the block alone.
 */
public record Seam(String before, String after) {
    public static final Seam NONE = new Seam("", "");
}
