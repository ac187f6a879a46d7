package io.multidrop.drivers.description;

import io.multidrop.drivers.protocol.Protocol;
import io.multidrop.drivers.text.BadFileException;
import io.multidrop.drivers.text.Mistake;
import io.multidrop.drivers.text.Names;
import io.multidrop.drivers.text.Numbers;
import io.multidrop.drivers.text.Yaml;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a whole description, and gathers every mistake in it. */
final class DescriptionReader {
  static final List<String> KEYS =
      List.of(
          "model",
          "manufacturer",
          "summary",
          "protocols",
          "include",
          "shared",
          "dcon",
          "modbus",
          "channels",
          "points",
          "procedures",
          "setup");
  static final List<String> CHANNEL_KEYS =
      List.of("kind", "count", "ranges", "points", "procedures");
  static final List<String> RANGE_KEYS = List.of("code", "span", "counts", "hex", "sentinels");
  static final List<String> DCON_KEYS = List.of("identity", "reset-flag", "feed", "sample");
  static final List<String> MODBUS_KEYS =
      List.of("identity", "reset-flag", "join-neighbours", "max-registers");

  /** The server gives every module nodes of these names. */
  private static final List<String> TAKEN =
      List.of(
          "Manufacturer",
          "Model",
          "SerialNumber",
          "RevisionCounter",
          "DeviceManual",
          "DeviceRevision",
          "HardwareRevision",
          "DeviceHealth",
          "Online",
          "Diagnostics",
          "CommunicationAlarm");

  /** And these, beside the description's own. */
  private static final Pattern ADDED =
      Pattern.compile("(?i)\\w+\\d\\.(Alarm|ModuleAlarm|Total)|Watchdog\\.(Alarm|Heartbeat)");

  private static final Pattern SPAN = Pattern.compile("(\\S+?)\\s*\\.\\.\\s*([-+\\d.]+)\\s*(.*)");
  private static final int MOST_CHANNELS = 256;
  private static final int MOST_POINTS = 4096;

  private record Group(
      String prefix, Channel.Kind kind, int count, Map<String, Range> ranges, Section section) {}

  private record Entry(Scope scope, String name, Section section) {}

  private final Set<Mistake> mistakes = new LinkedHashSet<>();
  private final Section root;
  private final List<Group> groups = new ArrayList<>();

  private DescriptionReader(Section root) {
    this.root = root;
  }

  /**
   * Returns null for a fragment: a file with no model that only holds parts for others to include.
   */
  static @Nullable Description read(Sources sources, Catalog catalog) throws BadFileException {
    try {
      Map<String, Yaml> shared = new Section(sources.tree(), Map.of()).entries("shared");
      Section root = new Section(sources.tree(), shared);
      if (!root.has("model")) {
        root.allowing(KEYS);
        return null;
      }
      return new DescriptionReader(root).description(catalog, sources.text());
    } catch (Section.Wrong e) {
      throw new BadFileException(List.of(e.mistake));
    }
  }

  private Description description(Catalog catalog, String text) throws BadFileException {
    attempt(() -> root.allowing(KEYS));
    String model = root.text("model");
    if (!model.matches("[\\w.+-]([\\w .+-]{0,62}[\\w.+-])?")) {
      mistakes.add(
          root.wrong("model", "a model's name is up to 64 letters, digits, spaces and . _ + -")
              .mistake);
    }
    var protocols = new LinkedHashSet<Protocol>();
    for (Yaml item : root.items("protocols")) {
      attempt(() -> protocols.add(Section.parsed(item, DescriptionReader::protocol)));
    }
    root.entries("channels")
        .forEach((prefix, tree) -> attempt(() -> groups.add(group(prefix, tree))));
    var profiles = new EnumMap<Protocol, Profile>(Protocol.class);
    var families = new HashMap<Boolean, Profile>();
    for (Protocol protocol : protocols) {
      attempt(
          () ->
              profiles.put(protocol, families.computeIfAbsent(protocol.isModbus(), this::profile)));
    }
    if (protocols.isEmpty() && mistakes.isEmpty()) {
      throw root.wrong("protocols", "name at least one protocol, as in `protocols: [modbus-rtu]`.");
    }
    Setup setup = root.has("setup") && mistakes.isEmpty() ? setup(protocols) : Setup.NONE;
    if (!mistakes.isEmpty()) {
      throw new BadFileException(mistakes);
    }
    List<Channel> channels = groups.stream().flatMap(group -> channelsOf(group).stream()).toList();
    var head =
        new Description.Head(
            model,
            root.text("manufacturer", ""),
            root.text("summary", ""),
            List.copyOf(protocols),
            channels);
    return new Description(head, profiles, setup, catalog, text);
  }

  private Setup setup(Set<Protocol> protocols) {
    var reader = new DescriptionReader(root.section("setup").allowing(SetupReader.KEYS));
    Setup setup = SetupReader.read(reader.root, protocols, reader::profile);
    mistakes.addAll(reader.mistakes);
    return setup;
  }

  private static Protocol protocol(String label) {
    return Protocol.of(label)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    Names.quote(label)
                        + " is not a protocol. "
                        + Names.suggest(label, Protocol.labels())));
  }

  private void attempt(Runnable reading) {
    try {
      reading.run();
    } catch (Section.Wrong e) {
      mistakes.add(e.mistake);
    }
  }

  private Group group(String prefix, Yaml tree) {
    Scope.checkName(prefix, false, tree.place());
    Section section = root.of(tree).allowing(CHANNEL_KEYS);
    var ranges = new LinkedHashMap<String, Range>();
    section
        .entries("ranges")
        .forEach(
            (label, range) -> ranges.put(label, range(label, root.of(range).allowing(RANGE_KEYS))));
    Channel.Kind kind =
        section.has("kind") ? section.oneOf("kind", Channel.Kind.values()) : Channel.Kind.OTHER;
    return new Group(prefix, kind, section.integer("count", 1, MOST_CHANNELS), ranges, section);
  }

  private static Range range(String label, Section range) {
    Matcher parts = SPAN.matcher(range.text("span", label));
    Span span;
    try {
      span =
          parts.matches()
              ? new Span(
                  Numbers.parse(parts.group(1)).doubleValue(),
                  Numbers.parse(parts.group(2)).doubleValue(),
                  parts.group(3))
              : null;
    } catch (IllegalArgumentException e) {
      span = null;
    }
    double counts = range.number("counts", 1000).doubleValue();
    if (span == null || span.low() >= span.high() || span.high() <= 0 || counts <= 0) {
      throw range.wrong(
          "span",
          "a range's label or its `span` runs from low to high, as in \"4..20 mA\", and its"
              + " `counts` are above 0.");
    }
    boolean spansHex =
        range.has("hex") && range.oneOf("hex", List.of("span", "signed")).equals("span");
    return new Range(
        range.integer("code", 0, 0xFFFF), span, counts, spansHex, range.flag("sentinels", false));
  }

  private static List<Channel> channelsOf(Group group) {
    return IntStream.range(0, group.count())
        .mapToObj(n -> new Channel(group.prefix() + n, group.kind(), n))
        .toList();
  }

  private Profile profile(boolean modbus) {
    var paths = new LinkedHashSet<String>();
    Scope module = Scope.module(modbus, paths);
    List<Entry> pointEntries = entries("points", PointReader.KEYS, module);
    List<Entry> procedureEntries = entries("procedures", ProcedureReader.KEYS, module);
    pointEntries.forEach(entry -> paths.add(entry.scope().path(entry.name())));
    checkPaths(Stream.concat(pointEntries.stream(), procedureEntries.stream()).toList());
    var points = new LinkedHashMap<String, Point>();
    pointEntries.forEach(
        entry ->
            attempt(
                () ->
                    points.put(
                        entry.scope().path(entry.name()),
                        PointReader.read(entry.scope(), entry.name(), entry.section()))));
    var procedures = new ArrayList<Procedure>();
    // A procedure that uses a broken point would only repeat that point's mistake.
    if (points.size() == paths.size()) {
      pointEntries.forEach(
          entry ->
              attempt(
                  () ->
                      PointReader.checkAgainstOthers(
                          entry.scope().path(entry.name()), entry.section(), points)));
      procedureEntries.forEach(
          entry ->
              attempt(
                  () ->
                      procedures.add(
                          ProcedureReader.read(
                              entry.scope(), entry.name(), entry.section(), points))));
    }
    if (paths.isEmpty() && mistakes.isEmpty()) {
      throw root.wrong(
          "protocols",
          "no point can be read over "
              + module.protocolKey()
              + ". Give one a `"
              + module.protocolKey()
              + "` key.");
    }
    return new Profile(List.copyOf(points.values()), procedures, basics(module));
  }

  /** The points or procedures that exist over the scope's protocol, those of the channels first. */
  private List<Entry> entries(String key, List<String> allowed, Scope module) {
    var entries = new ArrayList<Entry>();
    for (Group group : groups) {
      for (Channel channel : channelsOf(group)) {
        var scope =
            new Scope(
                module.modbus(),
                channel,
                group.prefix(),
                group.count(),
                group.ranges(),
                module.paths());
        collect(group.section(), key, allowed, scope, entries);
      }
    }
    collect(root, key, allowed, module, entries);
    return entries;
  }

  private void collect(
      Section parent, String key, List<String> allowed, Scope scope, List<Entry> entries) {
    parent
        .entries(key)
        .forEach(
            (name, tree) ->
                attempt(
                    () -> {
                      Scope.checkName(name, scope.channel() == null, tree.place());
                      Section section = root.of(tree).allowing(allowed);
                      if (!section.has("dcon") && !section.has("modbus")) {
                        throw section.wrong(
                            "dcon",
                            name
                                + " has no way to reach the module. Add a `modbus` or a `dcon`"
                                + " key.");
                      }
                      int first =
                          section.has("first")
                              ? section.integer("first", 1, MOST_CHANNELS)
                              : MOST_CHANNELS;
                      if (section.has(scope.protocolKey()) && scope.number() < first) {
                        entries.add(new Entry(scope, name, section));
                      }
                    }));
    if (entries.size() > MOST_POINTS) {
      throw parent.wrong(key, "a model can have " + MOST_POINTS + " " + key + " at most.");
    }
  }

  /** Each path becomes a node id, so none may be used twice, or both as a value and as a folder. */
  private void checkPaths(List<Entry> entries) {
    var leaves = new TreeSet<String>(String.CASE_INSENSITIVE_ORDER);
    var folders = new TreeSet<String>(String.CASE_INSENSITIVE_ORDER);
    groups.forEach(group -> channelsOf(group).forEach(channel -> folders.add(channel.name())));
    entries.stream()
        .filter(entry -> entry.name().contains("."))
        .forEach(entry -> folders.add(entry.name().substring(0, entry.name().indexOf('.'))));
    for (Entry entry : entries) {
      String path = entry.scope().path(entry.name());
      if (!leaves.add(path)
          || folders.contains(path)
          || ADDED.matcher(path).matches()
          || Names.find(path.replaceFirst("\\..*", ""), TAKEN).isPresent()) {
        mistakes.add(
            entry.section().wrong("", "the name " + path + " is taken. Choose another.").mistake);
      }
    }
  }

  private Profile.Basics basics(Scope scope) {
    Section section =
        root.section(scope.protocolKey()).allowing(scope.modbus() ? MODBUS_KEYS : DCON_KEYS);
    Identity identity = null;
    if (section.has("identity")) {
      Section binding = section.section("identity");
      identity =
          new Identity(
              PointReader.apart(scope, "name", ValueType.TEXT, binding),
              binding.text("is", ""),
              binding.flag("shared-names", false));
      if (identity.expected().isEmpty() && !identity.shared()) {
        throw binding.wrong(
            "is", "`is` is missing here. Give the name that the model answers with.");
      }
    }
    Point resetFlag =
        section.has("reset-flag")
            ? PointReader.apart(
                scope, "reset flag", ValueType.BOOLEAN, section.section("reset-flag"))
            : null;
    var joining =
        new Profile.Joining(
            section.flag("join-neighbours", true),
            section.has("max-registers") ? section.integer("max-registers", 4, 125) : 125);
    return new Profile.Basics(
        identity, resetFlag, broadcast(section, "feed"), broadcast(section, "sample"), joining);
  }

  private static String broadcast(Section section, String key) {
    String body = section.text(key, "");
    if (!body.matches("([!-~]\\*\\*[!-~]{0,16})?")) {
      throw section.wrong(key, "a broadcast has ** for its address, as in \"~**\".");
    }
    return body;
  }
}
