package io.sapwood.engine;

import java.util.List;
import java.util.Random;

/** Seeded records that refer to one another, with fields that are missing, repeated, empty, mixed or oddly spelled. */
final class RandomShop {
    private static final List<String> NAMES = List.of(
            "Otter",
            "otter",
            "OTTER",
            "red fox",
            " Red  Fox ",
            "Émile",
            "emile",
            "a&amp;b &lt;c>",
            "ß",
            "\uFF21",
            "\uD835\uDC00 wide",
            "");
    private static final List<String> DOUBLES =
            List.of("1", "1.0", "01", "+2", " 7 ", "-0", "0", ".5", "2.25", "1e1", "-3", "NaN", "INF", "-INF");
    private static final List<String> ODD =
            List.of("12", "9", "2.5", "", " ", "n/a", "19??", "2024-02-29", "0x1F", "1d", "Infinity", "1 2");
    private static final List<String> NOTES = List.of(
            "<note/>",
            "<note>plain words</note>",
            "<note>an <em>Otter</em> swims</note>",
            "<note><em>1</em><em>2</em></note>",
            "<note>1<!--split-->2</note>",
            "<note> </note>",
            "<p:note xmlns:p='urn:p' p:by='otter'>bound</p:note>");

    private RandomShop() {}

    static String document(Random random, int items) {
        Draft dice = new Draft(random);
        StringBuilder xml = new StringBuilder("<shop>");
        for (int i = 0; i < items; i++) {
            xml.append("<item id='i").append(i).append('\'');
            xml.append(dice.oneIn(3) ? "" : " like='i" + dice.below(items + 5) + "'");
            xml.append(dice.oneIn(4) ? "" : " code='" + dice.pick(ODD) + "'");
            xml.append("><name>").append(dice.pick(NAMES)).append("</name>");
            xml.append(dice.oneIn(6) ? "" : "<price>" + dice.pick(DOUBLES) + "</price>");
            xml.append("<stock>").append(dice.below(12)).append("</stock>");
            for (int parts = dice.below(3); parts > 0; parts--) {
                xml.append("<part of='i%d' size='%d'>%s</part>"
                        .formatted(dice.below(items), dice.below(5), dice.pick(NAMES)));
            }
            xml.append(dice.oneIn(2) ? "" : dice.pick(NOTES)).append("</item>").append(dice.oneIn(4) ? "\n" : "");
        }
        return xml.append("</shop>").toString();
    }
}
