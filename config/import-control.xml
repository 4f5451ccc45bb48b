<?xml version="1.0"?>
<!DOCTYPE import-control PUBLIC "-//Checkstyle//DTD ImportControl Configuration 1.4//EN"
    "https://checkstyle.org/dtds/import_control_1_4.dtd">
<!-- Which module may use which. The nearest rule decides; other libraries are open to all. -->
<import-control pkg="io.sapwood" strategyOnMismatch="allowed">
  <disallow pkg="io.sapwood"/>
  <disallow pkg="io.quarkus"/>
  <disallow pkg="org.rocksdb"/>
  <disallow pkg="net.sf.saxon"/>

  <subpackage name="model">
    <allow pkg="io.sapwood.model"/>
  </subpackage>
  <subpackage name="edge">
    <allow pkg="io\.sapwood\.(api|model|edge)" regex="true"/>
    <allow pkg="io.quarkus"/>
  </subpackage>
  <subpackage name="store">
    <allow pkg="io\.sapwood\.(model|store)" regex="true"/>
    <allow pkg="org.rocksdb"/>
  </subpackage>
  <subpackage name="engine">
    <allow pkg="io\.sapwood\.(model|store|engine)" regex="true"/>
    <allow pkg="net.sf.saxon"/>
    <!-- A query moves forward through these: translate, optimise, execute. Only the first knows Saxon's expressions. -->
    <subpackage name="plan|optimise|execute|navigate|compute|vector|join" regex="true">
      <disallow class="net\.sf\.saxon\.expr\.(.*Expression|instruct\..*|flwor\..*|Operand)" regex="true"/>
      <disallow class="io\.sapwood\.engine\.([A-Z].*|translate\..*|watch\..*|pairs\..*)" regex="true"/>
    </subpackage>
  </subpackage>
  <subpackage name="mirror">
    <allow pkg="io\.sapwood\.(model|store|engine|mirror)" regex="true"/>
    <allow pkg="net.sf.saxon"/>
    <file name="MirroredStore|.*Test" regex="true">
      <allow pkg="io.sapwood.labeling.edit"/>
    </file>
  </subpackage>
  <subpackage name="ingest">
    <allow pkg="io\.sapwood\.(model|edge|ingest)" regex="true"/>
    <allow class="io\.sapwood\.engine\.(QueryEngine|QueryLimits|Validation)" regex="true"/>
    <allow pkg="io.quarkus"/>
  </subpackage>
  <subpackage name="labeling">
    <allow pkg="io\.sapwood\.(model|edge|store|engine|labeling)" regex="true"/>
    <allow pkg="io.quarkus"/>
  </subpackage>
  <subpackage name="query">
    <allow pkg="io\.sapwood\.(model|edge|store|engine|mirror|query)" regex="true"/>
    <allow pkg="io.quarkus"/>
  </subpackage>
  <subpackage name="standalone">
    <allow pkg="io\.sapwood\.(api|model|edge|ingest|labeling|query|standalone)" regex="true"/>
    <allow pkg="io.quarkus"/>
    <file name="MirrorIT">
      <allow class="io\.sapwood\.mirror\.(Postgres|Tables)" regex="true"/>
    </file>
    <file name="LibraryIT">
      <allow class="io.sapwood.engine.GreedyCalls"/>
    </file>
    <file name="LogIT">
      <allow pkg="io.sapwood.store"/>
    </file>
  </subpackage>
  <subpackage name="client">
    <allow pkg="io.sapwood.client"/>
  </subpackage>
  <subpackage name="cli">
    <allow pkg="io\.sapwood\.(client|cli)" regex="true"/>
  </subpackage>
  <subpackage name="distribution">
    <allow pkg="io.sapwood"/>
  </subpackage>
  <subpackage name="benchmarks">
    <allow pkg="io.sapwood"/>
    <allow pkg="net.sf.saxon"/>
  </subpackage>
</import-control>
