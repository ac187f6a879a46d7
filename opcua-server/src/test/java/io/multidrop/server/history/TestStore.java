package io.multidrop.server.history;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.StatusCodes;

/** A real store on a clock that the test moves. Times are seconds after {@link #START}. */
final class TestStore implements AutoCloseable {
  static final Instant START = Instant.parse("2026-03-01T12:00:00Z");
  static final String ID = "tank.AI0.Value";

  final HistoryStore store;
  volatile Optional<String> trouble = Optional.empty();
  volatile Duration running = Duration.ZERO;
  private volatile Instant now;

  TestStore(Path folder) {
    this(folder, 0);
  }

  TestStore(Path folder, double seconds) {
    this(folder, seconds, roomy());
  }

  TestStore(Path folder, double seconds, Retention retention) {
    this(folder, seconds, retention, Schema::write, 200_000);
  }

  TestStore(
      Path folder, double seconds, Retention retention, Archive.Opener opener, int backlogLimit) {
    now = at(seconds);
    Clock clock =
        new Clock() {
          @Override
          public Instant instant() {
            return now;
          }

          @Override
          public ZoneId getZone() {
            return ZoneOffset.UTC;
          }

          @Override
          public Clock withZone(ZoneId zone) {
            throw new UnsupportedOperationException();
          }
        };
    store =
        new HistoryStore(
            folder,
            retention,
            new HistoryStore.Parts(clock, () -> running.toNanos(), opener, backlogLimit),
            message -> trouble = message);
    store.start();
  }

  static Retention roomy() {
    return new Retention(Duration.ofDays(365), 1L << 30);
  }

  static Instant at(double seconds) {
    return START.plusMillis(Math.round(seconds * 1000));
  }

  static long ticks(double seconds) {
    return Ticks.of(at(seconds));
  }

  void setClock(double seconds) {
    now = at(seconds);
  }

  /** Records {@link #ID} once a second, with no deadband. */
  Track analog() {
    return store.track(ID, OpcUaDataType.Double, Duration.ofSeconds(1), 0);
  }

  void sample(Track track, double seconds, Object value) {
    setClock(seconds);
    track.accept(now, 0, value);
  }

  void fail(Track track, double seconds, long status) {
    setClock(seconds);
    track.accept(now, status, null);
  }

  <T> T withTrace(Function<Trace, T> reader) {
    store.flush();
    try (HistoryFile file = store.read()) {
      return reader.apply(file.trace(ID));
    }
  }

  /** All of {@link #ID}, as in "3=1.5" or "4=Bad_DataLost". */
  List<String> rows() {
    return read(new RawRead(new Range(1, Long.MAX_VALUE, true, Long.MAX_VALUE), false));
  }

  List<String> read(Read<Result> read) {
    return withTrace(trace -> all(trace, read, 1 << 20)).stream().map(TestStore::show).toList();
  }

  static List<Result> all(Trace trace, Read<Result> first, int bytes) {
    var results = new ArrayList<Result>();
    for (Read<Result> read = first; read != null; ) {
      Read.Page<Result> page = read.next(trace, bytes);
      results.addAll(page.results());
      read = page.rest();
    }
    return results;
  }

  static String show(Result result) {
    long seconds = Math.floorDiv(result.time() - ticks(0), Ticks.SECOND);
    if (Row.isBad(result.status())) {
      return seconds + "=" + StatusCodes.lookup(result.status()).map(n -> n[0]).orElse("Bad");
    }
    return seconds + "=" + result.value() + (result.status() >>> 30 == 0 ? "" : "?");
  }

  @Override
  public void close() {
    store.close();
  }
}
