import static org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned.uint;

import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.subscriptions.OpcUaMonitoredItem;
import org.eclipse.milo.opcua.sdk.client.subscriptions.OpcUaSubscription;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.CallMethodRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.ContentFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.EventFilter;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryData;
import org.eclipse.milo.opcua.stack.core.types.structured.HistoryReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadRawModifiedDetails;
import org.eclipse.milo.opcua.stack.core.types.structured.SimpleAttributeOperand;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateBuilder;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateGenerator;

/** The soak's clients: one that stays and writes, and visitors. All check what they are given. */
final class SoakClients {
  private static final String URI_OF_CLIENT = "urn:multidrop:soak";

  private final String url;
  private final int webPort;
  private final SoakPlant plant;
  private final SoakTally tally;
  private final Random random;
  private final KeyPair keys = SelfSignedCertificateGenerator.generateRsaKeyPair(2048);
  private final X509Certificate certificate;
  private final OpcUaClient resident;

  /** What each output was last set to, unless that write failed. */
  private final Map<String, Object> written = new HashMap<>();

  SoakClients(String url, int webPort, Path dataDir, SoakPlant plant, SoakTally tally, long seed)
      throws Exception {
    this.url = url;
    this.webPort = webPort;
    this.plant = plant;
    this.tally = tally;
    random = new Random(seed);
    certificate =
        new SelfSignedCertificateBuilder(keys)
            .setCommonName("Soak")
            .setApplicationUri(URI_OF_CLIENT)
            .addDnsName("localhost")
            .build();
    Path trusted = Files.createDirectories(dataDir.resolve("pki/trusted"));
    Files.write(trusted.resolve("soak.der"), certificate.getEncoded());
    resident = connect(SecurityPolicy.None);
    subscribe(resident, plant.inputs, 1000);
  }

  private OpcUaClient connect(SecurityPolicy policy) throws UaException {
    return OpcUaClient.create(
            url,
            endpoints ->
                endpoints.stream()
                    .filter(endpoint -> policy.getUri().equals(endpoint.getSecurityPolicyUri()))
                    .findFirst(),
            transport -> {},
            config ->
                config
                    .setApplicationUri(URI_OF_CLIENT)
                    .setKeyPair(keys)
                    .setCertificate(certificate)
                    .setCertificateChain(new X509Certificate[] {certificate})
                    .setSessionTimeout(uint(20_000))
                    .setRequestTimeout(uint(15_000)))
        .connect();
  }

  private void subscribe(OpcUaClient client, List<SoakPlant.Input> inputs, double interval)
      throws UaException {
    var subscription = new OpcUaSubscription(client, 500);
    subscription.setMaxKeepAliveCount(uint(10));
    subscription.setLifetimeCount(uint(40));
    subscription.create();
    for (SoakPlant.Input input : inputs) {
      OpcUaMonitoredItem item = OpcUaMonitoredItem.newDataItem(node(input.id()));
      item.setSamplingInterval(interval);
      item.setQueueSize(uint(10));
      item.setDataValueListener((from, value) -> check(input, value, SoakTally.Kind.LIVE_VALUES));
      subscription.addMonitoredItem(item);
    }
    QualifiedName[] path = {new QualifiedName(0, "ActiveState")};
    SimpleAttributeOperand[] fields = {
      new SimpleAttributeOperand(NodeIds.AlarmConditionType, path, uint(13), null)
    };
    OpcUaMonitoredItem events =
        OpcUaMonitoredItem.newEventItem(
            NodeIds.Server, new EventFilter(fields, new ContentFilter(null)));
    events.setEventValueListener(
        (from, values) -> {
          if (values[0].isNotNull()) {
            tally.count(SoakTally.Kind.ALARM_EVENTS);
          }
        });
    subscription.addMonitoredItem(events);
    subscription.createMonitoredItems();
  }

  private void check(SoakPlant.Input input, DataValue value, SoakTally.Kind kind) {
    if (!value.statusCode().isGood()) {
      tally.count(SoakTally.Kind.BAD_STATUSES);
      return;
    }
    tally.count(kind);
    Instant time = value.sourceTime().getJavaInstant();
    if (!plant.had(input, value.value().value(), time)) {
      tally.wrong(
          "%s was not %s at %s (%s)".formatted(input.id(), value.value().value(), time, kind));
    }
  }

  /** Connects, subscribes, reads, and leaves: one time in three without closing its session. */
  void visit() throws Exception {
    OpcUaClient client =
        connect(random.nextBoolean() ? SecurityPolicy.None : SecurityPolicy.Basic256Sha256);
    try {
      var inputs = new ArrayList<>(plant.inputs);
      Collections.shuffle(inputs, random);
      subscribe(client, inputs.subList(0, 6), 200);
      SoakPlant.Input one = inputs.get(0);
      client.getAddressSpace().browse(node(one.module().name()));
      check(one, read(client, one.id()), SoakTally.Kind.LIVE_VALUES);
      readHistory(client, one);
      Thread.sleep(1000 + random.nextInt(1000));
      tally.count(SoakTally.Kind.VISITS);
      if (random.nextInt(3) == 0) {
        client.getTransport().disconnect().get();
        tally.count(SoakTally.Kind.ABANDONED_SESSIONS);
        try (var socket = new Socket("127.0.0.1", URI.create(url).getPort())) {
          socket.getOutputStream().write(new byte[] {'H', 'E', 'L'});
          socket.setSoLinger(true, 0);
        }
      }
    } finally {
      client.disconnectAsync();
    }
  }

  /** A long answer is left unfinished, with its continuation point. */
  private void readHistory(OpcUaClient client, SoakPlant.Input input) throws UaException {
    Instant now = Instant.now();
    var result =
        client.historyRead(
                new ReadRawModifiedDetails(
                    false, new DateTime(now.minusSeconds(60)), new DateTime(now), uint(30), false),
                TimestampsToReturn.Source,
                false,
                List.of(
                    new HistoryReadValueId(
                        node(input.id()), null, QualifiedName.NULL_VALUE, ByteString.NULL_VALUE)))
            .getResults()[0];
    if (result.getStatusCode().isGood()
        && result.getHistoryData().decode(client.getStaticEncodingContext())
            instanceof HistoryData data
        && data.getDataValues() != null) {
      for (DataValue value : data.getDataValues()) {
        check(input, value, SoakTally.Kind.RECORDED_VALUES);
      }
    }
  }

  void write() throws Exception {
    int relay = random.nextInt(4);
    write(
        "relays.DO" + relay + ".Value",
        random.nextBoolean(),
        () -> plant.relays.real().digitalOutput(relay));
    write("valve.AO0.Value", random.nextInt(21) / 2.0, () -> plant.valve.real().analogOutput(0));
  }

  private void write(String id, Object value, Callable<Object> terminals) throws Exception {
    Object before = written.remove(id);
    if (before != null && !before.equals(terminals.call())) {
      tally.wrong("%s moved from %s to %s unasked".formatted(id, before, terminals.call()));
    }
    if (!resident
        .writeValues(List.of(node(id)), List.of(new DataValue(new Variant(value))))
        .get(0)
        .isGood()) {
      return;
    }
    tally.count(SoakTally.Kind.WRITES);
    written.put(id, value);
    DataValue back = read(resident, id);
    if (!value.equals(terminals.call())
        || (back.statusCode().isGood() && !value.equals(back.value().value()))) {
      tally.wrong(
          "%s was set to %s, is %s and reads %s"
              .formatted(id, value, terminals.call(), back.value().value()));
    }
  }

  void reload() throws UaException {
    resident.call(
        List.of(new CallMethodRequest(node("Server"), node("Server.Reload"), new Variant[0])));
  }

  /** Asks for what an open status page and a Prometheus server ask for. */
  void openPage() throws IOException {
    SoakPlant.Input input = plant.inputs.get(random.nextInt(4));
    long now = System.currentTimeMillis();
    for (String path :
        List.of(
            "page/layout",
            "page/live?events=1&frames=rough&module=" + input.module().name(),
            "page/trend?id=%s&from=%s&to=%s".formatted(input.id(), now - 600_000, now),
            "metrics")) {
      try (var page = URI.create("http://127.0.0.1:" + webPort + "/" + path).toURL().openStream()) {
        page.readAllBytes();
      }
      tally.count(SoakTally.Kind.PAGES);
    }
  }

  private static DataValue read(OpcUaClient client, String id) throws UaException {
    return client.readValue(0, TimestampsToReturn.Both, node(id));
  }

  private static NodeId node(String id) {
    return new NodeId(2, id);
  }
}
