package io.sapwood.model.block;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SeamsTest {
    @Test
    void aSeamHoldsTheRestOfTheWordsAtTheEdges() {
        List<Block> blocks = label(settings(1), "<r>was un<a>us</a>ual here<d>too</d></r>");
        assertEquals(
                List.of(new Seam("", "usual"), new Seam("un", "ual"), new Seam("unus", "")),
                blocks.stream()
                        .map(Block::seam)
                        .filter(seam -> !seam.equals(Seam.NONE))
                        .toList());
    }

    @Test
    void aSeamIsBoundedAndPartsNoSurrogatePair() {
        String run = "𠮷".repeat(500);
        List<Block> blocks = label(settings(1), "<r>" + run + "x<a>-</a>y" + run + "</r>");
        String half = "𠮷".repeat(Seams.REACH_CHARS / 2);
        assertEquals(new Seam(half + "x", "y" + half), blocks.get(3).seam());
    }

    @Test
    void aLoadGivesTheSeamsThatAnEditWould() {
        for (int seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            assertSeamsAsComputed(settings(1 + random.nextInt(6)), new RandomXml(random).document(80));
        }
    }

    @Test
    void loadAndEditAgreeOnHowManyBlocksAWordCanCross() {
        for (int blocks = Seams.REACH_BLOCKS - 2; blocks <= Seams.REACH_BLOCKS + 1; blocks++) {
            assertSeamsAsComputed(settings(1), "<r>far" + "<a/>".repeat(blocks) + "away</r>");
        }
    }

    private static void assertSeamsAsComputed(Settings settings, String xml) {
        List<Block> blocks = label(settings, xml);
        for (int ordinal = 0; ordinal < blocks.size(); ordinal++) {
            assertEquals(
                    Seams.of(settings, blocks::get, blocks.size(), ordinal),
                    blocks.get(ordinal).seam(),
                    xml);
        }
    }

    private static Settings settings(int blockSize) {
        return Settings.parse("{\"blockSize\": " + blockSize + ", \"inlineElements\": [\"a\", \"b\", \"c\"]}");
    }

    private static List<Block> label(Settings settings, String xml) {
        List<Block> blocks = new ArrayList<>();
        DocumentLabeler labeler = new DocumentLabeler(settings, blocks::add);
        TestXml.parse(xml, labeler);
        assertEquals(labeler.finish().getNextBlock(), blocks.size());
        blocks.sort(Comparator.comparingInt(Block::number));
        return blocks;
    }
}
