package io.multidrop.drivers.description;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A model's points and procedures over one protocol, and which points share a request. */
public final class Profile {
  public static final String FIRMWARE = "SoftwareRevision";
  public static final String DATA_FORMAT = "Settings.DataFormat";
  public static final String WATCHDOG_ENABLED = "Watchdog.Enabled";
  public static final String WATCHDOG_TIMEOUT = "Watchdog.Timeout";
  public static final String WATCHDOG_TRIPPED = "Watchdog.Tripped";
  public static final String WATCHDOG_RESET = "Watchdog.Reset";

  /** A setting that lets any output write clear a trip; a configured watchdog turns it off. */
  public static final String WATCHDOG_CLEARED_BY_WRITE = "Watchdog.ClearedByWrite";

  /** What a synchronised sampling has caught, in each digital channel. */
  public static final String SAMPLED = "Sampled";

  /** How far Modbus points may share a request. */
  record Joining(boolean acrossFamilies, int mostRegisters) {}

  /**
   * What holds for the module as a whole.
   *
   * @param resetFlag a flag that a restart sets and reading clears
   * @param feed the broadcast that feeds host watchdogs, or empty
   * @param sample the broadcast that makes modules sample their inputs at once, or empty
   */
  record Basics(
      @Nullable Identity identity,
      @Nullable Point resetFlag,
      String feed,
      String sample,
      Joining joining) {}

  private static final int MOST_BITS = 2000;

  private final Map<String, Point> byPath = new LinkedHashMap<>();
  private final Map<String, Procedure> procedures = new LinkedHashMap<>();
  private final Map<Point, Block> blocks = new HashMap<>();
  private final List<Point> points;
  private final List<Point> allPoints;
  private final Basics basics;

  Profile(List<Point> described, List<Procedure> procedures, Basics basics) {
    this.basics = basics;
    described.forEach(point -> byPath.put(point.path(), point));
    procedures.forEach(procedure -> this.procedures.put(procedure.path(), procedure));
    points = described.stream().filter(point -> !point.isHidden()).toList();
    group(described);
    // Each has a request to itself: one must be safe on any model, and reading the other clears it.
    List<Point> apart =
        Stream.concat(identity().map(Identity::name).stream(), resetFlag().stream()).toList();
    apart.forEach(point -> group(List.of(point)));
    allPoints = Stream.concat(described.stream(), apart.stream()).toList();
  }

  private void group(List<Point> described) {
    var commands = new LinkedHashMap<List<Object>, List<Point>>();
    var tables = new LinkedHashMap<List<Object>, List<Point>>();
    for (Point point : described) {
      if (point.source() instanceof Source.Command command) {
        commands
            .computeIfAbsent(List.of(command.ask(), command.replies()), key -> new ArrayList<>())
            .add(point);
      } else {
        Source.Cells cells = TableBlock.cellsOf(point);
        List<Object> key =
            List.of(
                cells.table(),
                cells.anyWidth(),
                basics.joining().acrossFamilies() ? "" : point.family());
        tables.computeIfAbsent(key, unused -> new ArrayList<>()).add(point);
      }
    }
    commands.values().forEach(sharing -> add(new CommandBlock(sharing)));
    tables.values().forEach(this::splitAtGaps);
  }

  private void splitAtGaps(List<Point> table) {
    table.sort(Comparator.comparingInt(point -> TableBlock.cellsOf(point).address()));
    var run = new ArrayList<Point>();
    int end = 0;
    for (Point point : table) {
      Source.Cells cells = TableBlock.cellsOf(point);
      int most = cells.table().holdsBits() ? MOST_BITS : basics.joining().mostRegisters();
      if (!run.isEmpty()
          && (cells.address() > end
              || cells.end() - TableBlock.cellsOf(run.get(0)).address() > most)) {
        add(new TableBlock(run));
        run.clear();
      }
      end = run.isEmpty() ? cells.end() : Math.max(end, cells.end());
      run.add(point);
    }
    add(new TableBlock(run));
  }

  private void add(Block block) {
    block.points().forEach(point -> blocks.put(point, block));
  }

  /** The points that users see, in the description's order. */
  public List<Point> points() {
    return points;
  }

  /** Also the hidden points, the name and the reset flag. */
  public List<Point> allPoints() {
    return allPoints;
  }

  /** The point with exactly this path, hidden or not. */
  public Optional<Point> point(String path) {
    return Optional.ofNullable(byPath.get(path));
  }

  public List<Procedure> procedures() {
    return List.copyOf(procedures.values());
  }

  public Optional<Procedure> procedure(String path) {
    return Optional.ofNullable(procedures.get(path));
  }

  public Block blockOf(Point point) {
    return requireNonNull(blocks.get(point), () -> point + " is not a point of this profile");
  }

  public Optional<Identity> identity() {
    return Optional.ofNullable(basics.identity());
  }

  /** A flag that a restart sets and reading clears. */
  public Optional<Point> resetFlag() {
    return Optional.ofNullable(basics.resetFlag());
  }

  public boolean hasWatchdog() {
    return byPath
        .keySet()
        .containsAll(List.of(WATCHDOG_ENABLED, WATCHDOG_TIMEOUT, WATCHDOG_TRIPPED));
  }

  /**
   * The broadcast that feeds the host watchdog. Without one, any request to the module feeds it.
   */
  public Optional<String> feedBroadcast() {
    return Optional.of(basics.feed()).filter(body -> !body.isEmpty());
  }

  /** The broadcast that makes modules sample their inputs at one instant. */
  public Optional<String> sampleBroadcast() {
    return Optional.of(basics.sample()).filter(body -> !body.isEmpty());
  }

  /**
   * The settings that the module keeps, in an order in which they can be written: those that others
   * need come first.
   */
  public List<Point> settings() {
    return points.stream()
        .filter(point -> point.access() == Access.CONFIGURE)
        .sorted(
            Comparator.comparing(
                (Point point) ->
                    !point.heldBy().isEmpty() || !point.needs().isEmpty()
                        ? 1
                        : holdsOthers(point) ? 2 : 0))
        .toList();
  }

  private boolean holdsOthers(Point holder) {
    return points.stream().anyMatch(point -> point.heldBy().contains(holder.path()));
  }
}
