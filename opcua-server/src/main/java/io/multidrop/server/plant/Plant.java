package io.multidrop.server.plant;

import static java.util.Objects.requireNonNull;

import io.multidrop.drivers.module.LiveLine;
import io.multidrop.server.site.SiteLine;
import io.multidrop.server.site.SiteModule;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The lines and modules that are running, kept in step with a site file. What a change does not
 * touch runs on.
 */
public final class Plant implements AutoCloseable {
  /** Hears of lines and modules before they start and before they stop. */
  public interface Listener {
    void added(LiveLine line);

    void removed(LiveLine line);

    void added(PlantModule module);

    void removed(PlantModule module);
  }

  private final Listener listener;
  private volatile Map<String, LiveLine> lines = Map.of();
  private volatile Map<String, PlantModule> modules = Map.of();
  private boolean started;
  private @Nullable RuntimeException failure;

  public Plant(Listener listener) {
    this.listener = listener;
  }

  /** Opens the ports. Until now nothing is sent. */
  public synchronized void start() {
    started = true;
    lines.values().forEach(LiveLine::start);
  }

  /**
   * Makes the plant as these lines say. If the listener fails, the rest is still done, since a line
   * left half made would feed no watchdog; its first exception is thrown at the end.
   */
  public synchronized void apply(List<SiteLine> wanted) {
    failure = null;
    rearrange(wanted);
    if (failure != null) {
      throw failure;
    }
  }

  private void tell(Runnable news) {
    try {
      news.run();
    } catch (RuntimeException e) {
      failure = failure == null ? e : failure;
    }
  }

  private void rearrange(List<SiteLine> wanted) {
    var nextLines = new LinkedHashMap<String, LiveLine>();
    var kept = new HashMap<String, PlantModule>();
    for (SiteLine line : wanted) {
      LiveLine old = lines.get(line.name());
      LiveLine live =
          old != null && old.settings().equals(line.settings())
              ? old
              : new LiveLine(line.name(), line.settings());
      nextLines.put(line.name(), live);
      for (SiteModule module : line.modules()) {
        PlantModule before = modules.get(module.name());
        if (before != null
            && before.line().equals(live)
            && before.site().settings().equals(module.settings())) {
          kept.put(
              module.name(),
              before.site().equals(module) ? before : new PlantModule(module, before.live(), live));
        }
      }
    }
    List<PlantModule> leaving =
        modules.values().stream()
            .filter(module -> !module.equals(kept.get(module.name())))
            .toList();
    leaving.forEach(module -> tell(() -> listener.removed(module)));
    // An old port is closed before a new line may want it.
    for (LiveLine line : lines.values()) {
      if (!nextLines.containsValue(line)) {
        tell(() -> listener.removed(line));
        line.close();
      }
    }
    leaving.stream()
        .filter(module -> !kept.containsKey(module.name()))
        .forEach(module -> module.line().remove(module.live()));
    var nextModules = new LinkedHashMap<String, PlantModule>();
    for (SiteLine line : wanted) {
      LiveLine live = requireNonNull(nextLines.get(line.name()));
      if (!lines.containsValue(live)) {
        tell(() -> listener.added(live));
      }
      line.modules()
          .forEach(
              module ->
                  nextModules.put(module.name(), place(module, live, kept.get(module.name()))));
      if (started) {
        live.start();
      }
    }
    lines = nextLines;
    modules = nextModules;
  }

  private PlantModule place(SiteModule module, LiveLine line, @Nullable PlantModule kept) {
    if (kept == null) {
      return new PlantModule(
          module,
          line.add(
              module.settings(),
              live -> tell(() -> listener.added(new PlantModule(module, live, line)))),
          line);
    }
    if (!kept.equals(modules.get(module.name()))) {
      tell(() -> listener.added(kept));
    }
    return kept;
  }

  /** In the site file's order. */
  public List<LiveLine> lines() {
    return List.copyOf(lines.values());
  }

  /** In the site file's order. */
  public List<PlantModule> modules() {
    return List.copyOf(modules.values());
  }

  public Optional<PlantModule> module(String name) {
    return Optional.ofNullable(modules.get(name));
  }

  /** The tag with an id such as {@code tank.AI2.Value}. */
  public Optional<Tag> tag(String id) {
    int dot = id.indexOf('.');
    return dot < 0
        ? Optional.empty()
        : module(id.substring(0, dot)).flatMap(module -> module.tag(id.substring(dot + 1)));
  }

  @Override
  public void close() {
    apply(List.of());
  }
}
