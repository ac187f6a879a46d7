package io.multidrop.drivers.module;

import static java.util.Objects.requireNonNull;

import io.multidrop.drivers.bus.Transceiver;
import io.multidrop.drivers.description.Block;
import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.description.Profile;
import io.multidrop.drivers.description.Query;
import io.multidrop.drivers.line.LineSettings;
import io.multidrop.drivers.protocol.Framing;
import io.multidrop.drivers.protocol.Protocol;
import io.multidrop.drivers.protocol.Station;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** What requests cost on a line, worked out from the descriptions with no port open. */
public final class LineLoad {
  /** What a module is taken to need between a request's end and its reply's start. */
  private static final long TURNAROUND = 1_000_000;

  private static final int FEED_CHARACTERS = 20;

  private LineLoad() {}

  /** The time that one request and its reply hold the line. */
  static long nanos(LineSettings line, Station station, Query query) {
    Framing framing = station.framing();
    int characters =
        framing.wireLength(query.request().body().length())
            + framing.wireLength(query.replyLength());
    boolean silence =
        station.protocol() == Protocol.MODBUS_RTU || station.protocol() == Protocol.MODBUS_TCP;
    return line.nanosFor(characters)
        + TURNAROUND
        + (silence ? line.modbusSilence() : 0)
        + line.gap().toNanos();
  }

  /**
   * The shortest interval at which the line can carry a point together with the same point of the
   * other channels.
   */
  public static Duration fastest(LineSettings line, ModuleSettings module, Point point) {
    Block block = module.profile().blockOf(point);
    List<Point> family =
        block.points().stream().filter(other -> other.family().equals(point.family())).toList();
    return Duration.ofNanos(
        nanos(line, module.station(), block.query(module.station().address(), family)));
  }

  /**
   * The share of the line, 1 being all of it, that reading these points of a module at these
   * intervals takes.
   */
  public static double share(
      LineSettings line, ModuleSettings module, Map<Point, Duration> intervals) {
    double share = 0;
    for (Map.Entry<Block, List<Point>> block :
        intervals.keySet().stream()
            .collect(Collectors.groupingBy(module.profile()::blockOf))
            .entrySet()) {
      long interval =
          block.getValue().stream()
              .mapToLong(point -> requireNonNull(intervals.get(point)).toNanos())
              .min()
              .orElseThrow();
      share +=
          (double)
                  nanos(
                      line,
                      module.station(),
                      block.getKey().query(module.station().address(), block.getValue()))
              / Math.max(1, interval);
    }
    return share;
  }

  /**
   * The shortest watchdog time-out that the line can guarantee. A feed is due after a third of the
   * time-out. In the other two thirds it may have to wait for one request that gets no answer, and
   * for the feed of every Modbus neighbour that has just died.
   */
  public static Duration shortestWatchdog(LineSettings line, Collection<ModuleSettings> modules) {
    long fedByRequest =
        modules.stream()
            .filter(
                module -> module.watchdog() != null && module.profile().feedBroadcast().isEmpty())
            .count();
    boolean byBroadcast =
        modules.stream()
            .anyMatch(
                module ->
                    module.watchdog() != null && module.profile().feedBroadcast().isPresent());
    long waits = Math.max(1, fedByRequest + (byBroadcast ? 1 : 0));
    Map<Profile, ModuleSettings> kinds = new HashMap<>();
    modules.forEach(module -> kinds.put(module.profile(), module));
    long frames =
        kinds.values().stream().mapToLong(kind -> longestRead(line, kind)).max().orElse(0);
    // The feed has to cross the line as well, and a broadcast may go out with and without checksum.
    long feed = line.nanosFor(FEED_CHARACTERS) + 2 * line.gap().toNanos();
    long longest = Transceiver.longestHold(line, frames + feed);
    long tenths = (waits * longest * 3 / 2 + 99_999_999) / 100_000_000;
    return Duration.ofMillis(100 * tenths);
  }

  private static long longestRead(LineSettings line, ModuleSettings module) {
    Station station = module.station();
    return module.profile().allPoints().stream()
        .map(module.profile()::blockOf)
        .distinct()
        .mapToLong(block -> nanos(line, station, block.query(station.address(), block.points())))
        .max()
        .orElse(0);
  }
}
