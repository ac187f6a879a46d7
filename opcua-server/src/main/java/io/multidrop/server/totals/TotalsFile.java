package io.multidrop.server.totals;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.ConfigValueFactory;
import io.multidrop.drivers.text.BadFileException;
import io.multidrop.drivers.text.TextFile;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code totals.json}, which is replaced whole so that a power cut leaves the old or the new. */
record TotalsFile(Path path) {
  static final String NAME = "totals.json";

  private static final Logger LOG = LoggerFactory.getLogger(TotalsFile.class);
  private static final int VERSION = 1;
  private static final int MOST_BYTES = 16 << 20;

  /** The tallies by id, such as {@code tank.DI0}; none if there is no file. */
  Map<String, Tally> read() throws IOException {
    var tallies = new TreeMap<String, Tally>();
    if (Files.notExists(path)) {
      return tallies;
    }
    try {
      Config file =
          ConfigFactory.parseString(
              TextFile.read(path, MOST_BYTES),
              ConfigParseOptions.defaults().setSyntax(ConfigSyntax.JSON));
      int version = file.getInt("version");
      if (version > VERSION) {
        throw new IOException(
            "%s has format %d, and this Multidrop knows only %d. Upgrade it."
                .formatted(path, version, VERSION));
      }
      for (Config entry : file.getConfigList("totals")) {
        tallies.put(entry.getString("id"), tally(entry));
      }
      return tallies;
    } catch (BadFileException e) {
      throw new IOException(e.getMessage(), e);
    } catch (ConfigException | DateTimeParseException e) {
      throw new IOException(
          ("%s is damaged (%s). Stop the server, then mend it, restore it from a backup, or delete"
                  + " it to start the totals again.")
              .formatted(
                  path, String.valueOf(e.getMessage()).replaceFirst("^String: (\\d)", "line $1")),
          e);
    }
  }

  private static Tally tally(Config entry) {
    if (entry.getLong("total") < 0 || entry.getLong("count") < Tally.UNKNOWN) {
      throw new ConfigException.BadValue(entry.origin(), entry.getString("id"), "it is negative");
    }
    return new Tally(
        entry.getLong("total"),
        entry.getLong("count"),
        Instant.parse(entry.getString("time")),
        entry.getBoolean("doubted"),
        entry.getString("counter"));
  }

  void write(Map<String, Tally> tallies) throws IOException {
    var entries = new ArrayList<Map<String, Object>>();
    tallies.forEach(
        (id, tally) ->
            entries.add(
                Map.of(
                    "id", id,
                    "total", tally.total(),
                    "count", tally.count(),
                    "time", tally.time().toString(),
                    "doubted", tally.doubted(),
                    "counter", tally.counter())));
    String json =
        ConfigValueFactory.fromMap(Map.of("version", VERSION, "totals", entries))
            .render(ConfigRenderOptions.concise().setFormatted(true));
    Path folder = path.toAbsolutePath().resolveSibling("");
    Files.createDirectories(folder);
    Path draft = path.resolveSibling(NAME + ".new");
    Files.write(draft, json.getBytes(UTF_8));
    try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
      written.force(true);
    }
    Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    try (FileChannel renamed = FileChannel.open(folder)) {
      renamed.force(true);
    } catch (IOException e) {
      LOG.trace("Windows cannot open a folder to sync it", e);
    }
  }
}
