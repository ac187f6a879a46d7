package io.multidrop.server.web;

import io.multidrop.drivers.bus.Statistics;
import io.multidrop.drivers.bus.Trace;
import io.multidrop.drivers.description.Profile;
import io.multidrop.drivers.module.Health;
import io.multidrop.drivers.module.LiveLine;
import io.multidrop.server.plant.PlantModule;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a page asks for twice a second: the state of the site, and the values that it shows. */
final class Live {
  private static final int MOST_MODULES = 64;
  private static final int MOST_TRENDS = 8;

  record State(
      long time,
      String edition,
      int clients,
      List<Line> lines,
      List<Module> modules,
      Map<String, Reading> readings,
      Notices.Alarms alarms,
      @Nullable List<Notices.Notice> events,
      @Nullable List<Frame> frames) {}

  record Line(String name, boolean open, String problem, double demand, Statistics statistics) {}

  /** Only a module that is on the screen has its statistics. */
  record Module(
      String name,
      Health health,
      String detail,
      boolean tripped,
      @Nullable Statistics statistics) {}

  record Frame(long time, boolean outgoing, String who, String bytes, String meaning) {}

  private final Served served;
  private final Layout layout;
  private final Leases leases;
  private final Notices notices;

  Live(Served served, Layout layout, Leases leases, Notices notices) {
    this.served = served;
    this.layout = layout;
    this.leases = leases;
    this.notices = notices;
  }

  /** Names that a reload has taken away are passed over. */
  State state(Query query) throws Refusal {
    Set<String> shown = new HashSet<>(query.all("module", MOST_MODULES));
    List<String> trended = query.all("trend", MOST_TRENDS);
    String edition = layout.current().edition();
    List<PlantModule> modules = served.plant().modules();
    List<LiveLine> lines = served.plant().lines();
    var wanted = new ArrayList<Leases.Wanted>();
    for (PlantModule module : modules) {
      boolean whole = shown.contains(module.name());
      if (whole || trended.stream().anyMatch(id -> id.startsWith(module.name()))) {
        Layout.tagsOf(module).stream()
            .filter(tag -> whole || trended.contains(tag.id()))
            .forEach(tag -> wanted.add(new Leases.Wanted(module, tag)));
      }
    }
    Map<String, Reading> readings = leases.renew(wanted);
    String traced = query.one("frames").orElse("");
    return new State(
        System.currentTimeMillis(),
        edition,
        served.sessions(),
        lines.stream().map(Live::line).toList(),
        modules.stream().map(module -> module(module, shown.contains(module.name()))).toList(),
        readings,
        notices.alarms(),
        query.one("events").isPresent() ? notices.recent() : null,
        lines.stream()
            .filter(line -> line.name().equals(traced))
            .findFirst()
            .map(line -> line.trace().latest().stream().map(Live::frame).toList())
            .orElse(null));
  }

  private static Line line(LiveLine line) {
    return new Line(line.name(), line.isOpen(), line.problem(), line.demand(), line.statistics());
  }

  private static Module module(PlantModule module, boolean shown) {
    boolean tripped =
        module
            .tag(Profile.WATCHDOG_TRIPPED)
            .filter(tag -> tag.latest().value() instanceof Boolean state && state)
            .isPresent();
    return new Module(
        module.name(),
        module.live().health(),
        module.live().detail(),
        tripped,
        shown ? module.live().statistics() : null);
  }

  private static Frame frame(Trace.Frame frame) {
    return new Frame(
        frame.time().toEpochMilli(), frame.outgoing(), frame.who(), frame.bytes(), frame.meaning());
  }
}
