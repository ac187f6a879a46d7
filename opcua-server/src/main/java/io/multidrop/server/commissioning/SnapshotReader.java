package io.multidrop.server.commissioning;

import io.multidrop.drivers.description.Catalog;
import io.multidrop.drivers.description.Description;
import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.protocol.Protocol;
import io.multidrop.drivers.text.BadFileException;
import io.multidrop.drivers.text.Mistake;
import io.multidrop.drivers.text.Names;
import io.multidrop.drivers.text.TextFile;
import io.multidrop.drivers.text.Yaml;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a snapshot's file, and gathers every mistake in it. */
public final class SnapshotReader {
  static final int VERSION = 1;

  private static final int LARGEST_FILE = 8 * 1024 * 1024;
  private static final List<String> KEYS = List.of("version", "modules");
  private static final List<String> MODULE_KEYS =
      List.of("model", "protocol", "firmware", "taken", "settings");

  private final Catalog catalog;
  private final List<Mistake> mistakes = new ArrayList<>();

  private SnapshotReader(Catalog catalog) {
    this.catalog = catalog;
  }

  public static Snapshot read(Path file, Catalog catalog) throws BadFileException {
    Yaml tree = Yaml.parse(file.toString(), TextFile.read(file, LARGEST_FILE));
    checkVersion(tree);
    var reader = new SnapshotReader(catalog);
    var modules = new LinkedHashMap<String, Snapshot.Saved>();
    Yaml listed = reader.entries(tree, KEYS, "key").get("modules");
    reader
        .entries(listed, null, "")
        .forEach((name, entry) -> reader.module(entry).ifPresent(it -> modules.put(name, it)));
    if (modules.isEmpty() && reader.mistakes.isEmpty()) {
      reader.wrong(tree, "this snapshot has no modules. Check that the file is whole.");
    }
    if (!reader.mistakes.isEmpty()) {
      reader.mistakes.sort(Comparator.comparingInt(Mistake::line));
      throw new BadFileException(reader.mistakes);
    }
    return new Snapshot(modules);
  }

  private static void checkVersion(Yaml tree) throws BadFileException {
    Map<String, Yaml> entries = tree instanceof Yaml.Mapping keys ? keys.entries() : Map.of();
    Yaml version = Names.find("version", entries.keySet()).map(entries::get).orElse(tree);
    if (!(version instanceof Yaml.Scalar number && number.text().matches("0*[1-9]\\d{0,8}"))
        || entries.isEmpty()) {
      throw new BadFileException(
          List.of(
              version
                  .place()
                  .mistake(
                      "this is not a snapshot, which has `version: 1`. Give a file that `multidrop"
                          + " snapshot` wrote, after the site file.")));
    }
    if (Integer.parseInt(number.text()) > VERSION) {
      throw new BadFileException(
          List.of(
              version
                  .place()
                  .mistake(
                      "this snapshot has version %s, and this Multidrop reads up to %s. Use a newer"
                              .formatted(number.text(), VERSION)
                          + " Multidrop.")));
    }
  }

  private void wrong(Yaml at, String message) {
    mistakes.add(at.place().mistake(message));
  }

  /** A mapping's entries by their {@code known} names, or by any names when that is null. */
  private Map<String, Yaml> entries(
      @Nullable Yaml tree, @Nullable Collection<String> known, String what) {
    var entries = new LinkedHashMap<String, Yaml>();
    if (tree instanceof Yaml.Mapping mapping) {
      mapping
          .entries()
          .forEach(
              (typed, value) -> {
                Optional<String> key =
                    known == null ? Optional.of(typed) : Names.find(typed, known);
                if (key.isEmpty() && known != null) {
                  wrong(
                      value,
                      Names.quote(typed)
                          + " is not a "
                          + what
                          + " here. "
                          + Names.suggest(typed, known));
                } else if (Names.find(typed, entries.keySet()).isPresent()) {
                  wrong(value, Names.quote(typed) + " is given twice. Remove one.");
                } else {
                  entries.put(key.orElseThrow(), value);
                }
              });
    } else if (tree != null && !(tree instanceof Yaml.Nothing)) {
      wrong(tree, "names and values belong here, one to a line, as in `name: value`.");
    }
    return entries;
  }

  private Optional<Snapshot.Saved> module(Yaml tree) {
    Map<String, Yaml> keys = entries(tree, MODULE_KEYS, "key");
    String typed = text(keys.get("model"));
    Description model = catalog.find(typed).orElse(null);
    if (model == null) {
      wrong(
          keys.getOrDefault("model", tree),
          typed.isEmpty()
              ? "`model` is missing here. Add it."
              : Names.quote(typed)
                  + " is not a known model. "
                  + Names.suggest(typed, catalog.names()));
      return Optional.empty();
    }
    Protocol protocol =
        Protocol.of(text(keys.get("protocol"))).filter(model.protocols()::contains).orElse(null);
    if (protocol == null) {
      wrong(
          keys.getOrDefault("protocol", tree),
          "`protocol` must be the one that these settings were read over: "
              + String.join(" or ", model.protocols().stream().map(Protocol::label).toList())
              + ".");
      return Optional.empty();
    }
    return Optional.of(
        new Snapshot.Saved(
            model,
            protocol,
            text(keys.get("firmware")),
            text(keys.get("taken")),
            settings(keys.get("settings"), model.profile(protocol).settings())));
  }

  private static String text(@Nullable Yaml value) {
    return value instanceof Yaml.Scalar scalar ? scalar.text() : "";
  }

  private Map<String, Object> settings(@Nullable Yaml tree, List<Point> points) {
    Map<String, Yaml> typed = entries(tree, points.stream().map(Point::path).toList(), "setting");
    var values = new LinkedHashMap<String, Object>();
    for (Point point : points) {
      Yaml written = typed.get(point.path());
      if (written == null) {
        continue;
      }
      try {
        Object value = value(point, written);
        points.stream()
            .filter(other -> other.isSameSetting(point) && values.containsKey(other.path()))
            .findFirst()
            .filter(other -> !value.equals(values.get(other.path())))
            .ifPresent(
                other ->
                    wrong(
                        written,
                        point
                            + " and "
                            + other
                            + " are one setting in the module. Give both the"
                            + " same value, or remove one."));
        values.put(point.path(), value);
      } catch (IllegalArgumentException e) {
        wrong(written, point + ": " + e.getMessage());
      }
    }
    return values;
  }

  private static Object value(Point point, Yaml written) {
    if (!(written instanceof Yaml.Scalar scalar)) {
      throw new IllegalArgumentException(
          "a single value belongs here. Write " + point.domain().describe() + ".");
    }
    return point.domain().parse(scalar.text());
  }
}
