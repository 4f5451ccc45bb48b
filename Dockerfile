# One image for the three services. Its argument is ingest-service, labeling-service, query-service or a client command.
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn --batch-mode --no-transfer-progress -Dquick -DskipTests package -pl ingest-service,labeling-service,query-service,cli -am

FROM eclipse-temurin:17-jre
RUN install -d -o 10001 -g 10001 /data
COPY --from=build /source/ingest-service/target/quarkus-app /opt/sapwood/ingest
COPY --from=build /source/labeling-service/target/quarkus-app /opt/sapwood/labeling
COPY --from=build /source/query-service/target/quarkus-app /opt/sapwood/query
COPY --from=build /source/cli/target/sapwood-cli.jar /opt/sapwood/
COPY config/container-entry /usr/local/bin/sapwood
ENV QUARKUS_HTTP_HOST=0.0.0.0 \
    QUARKUS_HTTP_PORT=8080 \
    SAPWOOD_LABELING_DATA=/data \
    SAPWOOD_QUERY_DATA=/data
USER 10001:10001
WORKDIR /data
EXPOSE 8080
ENTRYPOINT ["sapwood"]
CMD ["query-service"]
