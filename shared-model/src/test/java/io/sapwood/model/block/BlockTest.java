package io.sapwood.model.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BlockTest {
    @Test
    void withoutPackingABlockEndsWhenFullOrWhenItsFirstElementCloses() {
        List<String> blocks = label(Book.XML, Settings.parse(Book.SETTINGS)).stream()
                .map(block -> block.anchor().id() + ": "
                        + block.rows().stream()
                                .map(row -> row.isElement() ? row.name().local() : row.value())
                                .collect(Collectors.joining(" ")))
                .toList();
        assertThat(blocks)
                .containsExactly(
                        "0: book title xml allauthors author jane",
                        "4: author john",
                        "1: year 2000",
                        "1: chapter head Origins section head kyungnam",
                        "14: section 12",
                        "11: section 1",
                        "1: chapter head DB section head SQL",
                        "24: section 22",
                        "21: section 2");
    }

    @Test
    void theChildrenOfAWideElementFillTheirBlocksAndStayWhole() {
        List<Block> blocks = label("<r>" + "<e k='1'><f>x</f></e>".repeat(10_000) + "</r>", Settings.DEFAULTS);
        assertThat(blocks.size()).isLessThan(40_001 / 256 + 4);
        assertThat(blocks.subList(1, blocks.size()))
                .allMatch(block -> block.anchor().id() == 1);
    }

    @Test
    void anElementKeepsItsAttributesHoweverSmallTheBlocks() {
        assertThat(label("<r a='1' b='2' c='3'><s d='4'/></r>", Settings.parse("{\"blockSize\": 1}")))
                .map(Block::size)
                .containsExactly(4, 2);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 16, 256})
    void aLoadCountsTagsFromOne(int blockSize) {
        String xml = new RandomXml(new Random(blockSize)).document(8_000);
        List<Row> elements = label(xml, Settings.parse("{\"blockSize\": " + blockSize + "}")).stream()
                .flatMap(block -> block.rows().stream())
                .filter(Row::isElement)
                .toList();
        Deque<Row> open = new ArrayDeque<>();
        int count = 0;
        for (Row element : elements) {
            while (open.size() > element.depth()) {
                assertThat(open.pop().end()).hasToString(++count + ".0");
            }
            assertThat(element.start()).hasToString(++count + ".0");
            open.push(element);
        }
        assertThat(elements.get(0).end()).hasToString(2 * elements.size() + ".0");
    }

    @Test
    void aDamagedImageIsABlockOrAClearError() {
        Random random = new Random(2);
        List<Block> blocks = label(new RandomXml(random).document(300), Settings.parse("{\"blockSize\": 24}"));
        int refused = 0;
        for (int i = 0; i < 40_000; i++) {
            byte[] image = blocks.get(random.nextInt(blocks.size())).image();
            image = Arrays.copyOf(image, random.nextInt(10) == 0 ? 1 + random.nextInt(image.length + 8) : image.length);
            for (int flips = 1 + random.nextInt(3); flips > 0; flips--) {
                image[random.nextInt(image.length)] = (byte) random.nextInt(256);
            }
            try {
                Block block = Block.decode(image);
                assertThat(block.rows().stream().map(Row::value).toList()).hasSize(block.partitions().length);
            } catch (FormatException e) {
                refused++;
            }
        }
        assertThat(refused).isBetween(1_000, 39_000);
    }

    @Test
    void anImageFromALaterReleaseSaysSo() {
        byte[] image = label("<r/>", Settings.DEFAULTS).get(0).image().clone();
        image[0] = 2;
        assertThatThrownBy(() -> Block.decode(image))
                .isInstanceOf(FormatException.TooNew.class)
                .hasMessageContaining("newer release");
    }

    private static List<Block> label(String xml, Settings settings) {
        List<Block> blocks = new ArrayList<>();
        DocumentLabeler labeler = new DocumentLabeler(settings, blocks::add);
        TestXml.parse(xml, labeler);
        labeler.finish();
        blocks.sort(Comparator.comparingInt(Block::number));
        return blocks;
    }
}
