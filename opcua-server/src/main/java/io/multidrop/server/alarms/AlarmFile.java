package io.multidrop.server.alarms;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.ConfigValueFactory;
import io.multidrop.server.alarms.State.Shelving;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;

/** The states that outlive a restart, as JSON, by condition. The file is replaced as a whole. */
final class AlarmFile {
  static final String NAME = "alarms.json";

  private static final int VERSION = 1;

  /** The file is there but makes no sense. */
  static final class DamagedException extends IOException {
    private static final long serialVersionUID = 1;

    DamagedException(String message, Throwable cause) {
      super(message, cause);
    }
  }

  private final Path path;

  AlarmFile(Path dataDir) {
    path = dataDir.resolve(NAME);
  }

  Path path() {
    return path;
  }

  /**
   * Reads the states; none if there is no file.
   *
   * @throws DamagedException after moving the file aside
   * @throws IOException if it cannot be read, or is from a newer version
   */
  Map<String, State> read() throws IOException {
    Map<String, State> states = new HashMap<>();
    if (!Files.exists(path)) {
      return states;
    }
    try {
      Config file =
          ConfigFactory.parseString(
              new String(Files.readAllBytes(path), UTF_8),
              ConfigParseOptions.defaults().setSyntax(ConfigSyntax.JSON));
      int version = file.getInt("version");
      if (version > VERSION) {
        throw new IOException(
            ("%s has format version %d, and this Multidrop reads up to %d. Run the newer Multidrop"
                    + " that wrote it, or delete the file to forget the alarms' states.")
                .formatted(path, version, VERSION));
      }
      for (Config alarm : file.getConfigList("alarms")) {
        states.put(alarm.getString("id"), state(alarm));
      }
      return states;
    } catch (ConfigException | IllegalArgumentException | DateTimeParseException e) {
      Path aside = path.resolveSibling(NAME + ".damaged");
      for (int n = 2; Files.exists(aside); n++) {
        aside = path.resolveSibling(NAME + ".damaged-" + n);
      }
      Files.move(path, aside);
      throw new DamagedException(
          ("%s was damaged and is kept as %s. Shelve or disable again the alarms that were so"
                  + " before.")
              .formatted(path, aside.getFileName()),
          e);
    }
  }

  void write(Map<String, State> states) throws IOException {
    List<Map<String, Object>> alarms = new ArrayList<>();
    new TreeMap<>(states).forEach((id, state) -> alarms.add(entry(id, state)));
    String json =
        ConfigValueFactory.fromMap(Map.of("version", VERSION, "alarms", alarms))
            .render(ConfigRenderOptions.concise().setFormatted(true));
    Files.createDirectories(path.toAbsolutePath().getParent());
    Path next = path.resolveSibling(NAME + ".new");
    Files.write(next, json.getBytes(UTF_8));
    try (FileChannel written = FileChannel.open(next, StandardOpenOption.WRITE)) {
      written.force(true);
    }
    Files.move(next, path, StandardCopyOption.ATOMIC_MOVE);
  }

  private static Map<String, Object> entry(String id, State state) {
    Map<String, Object> entry = new HashMap<>();
    entry.put("id", id);
    entry.put("enabled", state.enabled);
    entry.put("level", state.finding.level().name());
    entry.put("severity", state.finding.severity());
    entry.put("message", state.finding.message());
    entry.put("active-changed", state.activeChanged.toString());
    entry.put("acknowledged", state.acknowledged);
    entry.put("shelving", state.shelving.name());
    entry.put("shelved-at", state.shelvedAt.toString());
    entry.put("shelved-for-ms", state.shelvedFor.toMillis());
    entry.put("quality", state.quality.value());
    entry.put("quality-changed", state.qualityChanged.toString());
    entry.put("last-severity", state.lastSeverity);
    entry.put("severity-changed", state.severityChanged.toString());
    entry.put("comment", state.comment);
    entry.put("commented", state.commented.toString());
    entry.put("user", state.user);
    entry.put("time", state.time.toString());
    entry.put(
        "event-ids",
        state.eventIds.stream().map(e -> HexFormat.of().formatHex(e.bytesOrEmpty())).toList());
    return entry;
  }

  private static State state(Config entry) {
    Finding finding =
        new Finding(
            entry.getEnum(Level.class, "level"),
            (int) upTo(1000, entry, "severity"),
            entry.getString("message"));
    State state = new State(finding, Instant.parse(entry.getString("time")));
    state.enabled = entry.getBoolean("enabled");
    state.activeChanged = Instant.parse(entry.getString("active-changed"));
    state.acknowledged = entry.getBoolean("acknowledged");
    state.shelving = entry.getEnum(Shelving.class, "shelving");
    state.shelvedAt = Instant.parse(entry.getString("shelved-at"));
    state.shelvedFor =
        Duration.ofMillis(upTo(Condition.LONGEST_SHELVING.toMillis(), entry, "shelved-for-ms"));
    state.quality = new StatusCode(upTo(UInteger.MAX_VALUE, entry, "quality"));
    state.qualityChanged = Instant.parse(entry.getString("quality-changed"));
    state.lastSeverity = (int) upTo(1000, entry, "last-severity");
    state.severityChanged = Instant.parse(entry.getString("severity-changed"));
    state.comment = entry.getString("comment");
    state.commented = Instant.parse(entry.getString("commented"));
    state.user = entry.getString("user");
    state.eventIds =
        entry.getStringList("event-ids").stream()
            .map(hex -> ByteString.of(HexFormat.of().parseHex(hex)))
            .toList();
    return state;
  }

  private static long upTo(long most, Config entry, String key) {
    long number = entry.getLong(key);
    if (number < 0 || number > most) {
      throw new IllegalArgumentException(key + " is out of range");
    }
    return number;
  }
}
