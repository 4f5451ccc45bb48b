<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sapwood</groupId>
    <artifactId>sapwood</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>benchmarks</artifactId>
  <description>Measurements against BaseX and the baselines of the papers.</description>

  <dependencies>
    <dependency>
      <groupId>io.sapwood</groupId>
      <artifactId>cli</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sapwood</groupId>
      <artifactId>query-engine</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sapwood</groupId>
      <artifactId>ingest-service</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sapwood</groupId>
      <artifactId>labeling-service</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sapwood</groupId>
      <artifactId>shared-model</artifactId>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>io.sapwood</groupId>
      <artifactId>node-store</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- Writes the class path that benchmarks/run reads. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputFile>${project.build.directory}/classpath</outputFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
