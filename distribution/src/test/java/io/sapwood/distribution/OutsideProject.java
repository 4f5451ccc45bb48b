package io.sapwood.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A user's Maven project. It has a local repository of its own, and reads plugins from this build's as if that were Maven
 * Central, so it needs no network and writes nothing outside its folder.
 */
record OutsideProject(Path folder) {
    /** The Maven that runs this build, whose plugins have been fetched. */
    static final Path MAVEN = Path.of(System.getProperty("maven.home", ""), "bin", "mvn");

    private static final String SETTINGS = """
            <settings>
              <localRepository>%s</localRepository>
              <mirrors><mirror><id>fetched</id><mirrorOf>*,!sapwood</mirrorOf><url>%s</url></mirror></mirrors>
            </settings>
            """;

    private static final String POM = """
            <project>
              <modelVersion>4.0.0</modelVersion>
              <groupId>org.example</groupId>
              <artifactId>user</artifactId>
              <version>1</version>
              <properties>
                <maven.compiler.release>17</maven.compiler.release>
                <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
              </properties>
              %s
              <build><plugins>%s</plugins></build>
            </project>
            """;

    /** Compiles one class, with these elements in the POM. */
    void build(String dependencies, String mainClass, String source) throws IOException {
        Matcher compiler = Pattern.compile("<artifactId>maven-compiler-plugin</artifactId>\\s*<version>[^<]*</version>")
                .matcher(Files.readString(Path.of("..", "pom.xml")));
        assertThat(compiler.find()).isTrue();
        Files.writeString(
                folder.resolve("pom.xml"), POM.formatted(dependencies, "<plugin>" + compiler.group() + "</plugin>"));
        Files.writeString(
                folder.resolve("settings.xml"),
                SETTINGS.formatted(
                        repository(),
                        Path.of(System.getProperty("fetched.repository")).toUri()));
        Files.writeString(
                Files.createDirectories(folder.resolve("src/main/java")).resolve(mainClass + ".java"), source);
        output(
                MAVEN.toString(),
                "--batch-mode",
                "--quiet",
                "--lax-checksums",
                "-s",
                "settings.xml",
                "-gs",
                "settings.xml",
                "compiler:compile");
    }

    /** The output of a class, which has only the jars that Maven took from Sapwood beside it. */
    String run(String mainClass, String argument) throws IOException {
        try (Stream<Path> files = Files.walk(repository().resolve("io/sapwood"))) {
            String classPath = files.map(Path::toString)
                    .filter(file -> file.endsWith(".jar"))
                    .collect(Collectors.joining(File.pathSeparator, "target/classes" + File.pathSeparator, ""));
            return output(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-cp",
                    classPath,
                    mainClass,
                    argument);
        }
    }

    private Path repository() {
        return folder.resolve("repository");
    }

    private String output(String... command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.environment().keySet().removeAll(List.of("MAVEN_ARGS", "JAVA_TOOL_OPTIONS"));
        builder.environment()
                .putAll(Map.of(
                        "JAVA_HOME",
                        System.getProperty("java.home"),
                        "MAVEN_OPTS",
                        "-XX:TieredStopAtLevel=1",
                        "MAVEN_SKIP_RC",
                        "true"));
        return Installation.output(builder);
    }
}
