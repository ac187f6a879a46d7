package io.multidrop.server.history;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The history file as its one writing thread sees it: opened on demand, and again after trouble.
 */
final class Archive {
  private static final Logger LOG = LoggerFactory.getLogger(Archive.class);
  private static final String DAMAGED = "history-damaged-";
  private static final DateTimeFormatter STAMP =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss.SSS'Z'").withZone(ZoneOffset.UTC);

  /** Opens the file for writing. */
  interface Opener {
    Connection open(Path file) throws SQLException;
  }

  private final Path dataDir;
  private final Path file;
  private final Opener opener;
  private final Clock clock;
  private final LongSupplier nanoTime;
  private final LongConsumer removedBefore;
  private @Nullable Connection db;
  private @Nullable Appender appender;
  private boolean recovered;
  private long mayReplaceAt = Long.MIN_VALUE;

  Archive(
      Path dataDir, Opener opener, Clock clock, LongSupplier nanoTime, LongConsumer removedBefore) {
    this.dataDir = dataDir;
    this.file = dataDir.resolve(Schema.FILE_NAME);
    this.opener = opener;
    this.clock = clock;
    this.nanoTime = nanoTime;
    this.removedBefore = removedBefore;
  }

  /**
   * Commits the backlog and takes one step of housekeeping. Rows that could not be committed stay
   * in the backlog.
   *
   * @param recording whether any variable is being recorded, so that being alive is worth a commit
   * @return whether there is more housekeeping to do
   * @throws HistoryException if the file could not be written
   */
  boolean write(Backlog backlog, boolean recording, Retention retention) {
    try {
      Connection connection = connection();
      if (appender == null) {
        appender = new Appender(connection);
      }
      if (!recovered) {
        appender.closeAbandonedSeries();
        recovered = true;
      }
      List<Backlog.Entry> entries = backlog.take();
      long now = Ticks.of(clock.instant());
      if (recording || !entries.isEmpty()) {
        appender.append(entries, now);
      }
      backlog.written();
      return appender.settleFrom(Appender.MOST_RECENT_ROWS)
          || retention.step(connection, appender, now, running(), removedBefore);
    } catch (SQLException | IOException | RuntimeException | LinkageError e) {
      HistoryException failure = HistoryException.of(file, e);
      rollBack();
      // A failing disk damages each new file too, and must not be filled with them.
      if (failure.isDamage() && running() >= mayReplaceAt) {
        setAside();
        mayReplaceAt = running() + Ticks.HOUR;
        return true;
      }
      throw failure;
    }
  }

  private long running() {
    return nanoTime.getAsLong() / 100;
  }

  private Connection connection() throws SQLException, IOException {
    // Unix would let the writes go on into a file that someone has deleted or moved.
    if (db != null && Files.notExists(file)) {
      close();
      removedBefore.accept(Long.MAX_VALUE);
    }
    if (db == null) {
      Files.createDirectories(dataDir);
      db = opener.open(file);
    }
    return db;
  }

  /** The connection stays open: on a full disk, readers could not create its index file anew. */
  private void rollBack() {
    appender = null;
    try {
      if (db != null) {
        Schema.execute(db, "ROLLBACK");
      }
    } catch (SQLException e) {
      LOG.debug("SQLite had rolled back by itself", e);
    }
  }

  private void setAside() {
    close();
    String name = DAMAGED + STAMP.format(clock.instant()) + ".db";
    try {
      for (String suffix : List.of("", "-wal", "-shm")) {
        Path part = dataDir.resolve(Schema.FILE_NAME + suffix);
        if (Files.exists(part)) {
          Files.move(part, dataDir.resolve(name + suffix));
        }
      }
    } catch (IOException e) {
      throw HistoryException.damaged(file, e);
    }
    removedBefore.accept(Long.MAX_VALUE);
  }

  /** A damaged file that was set aside and that nobody has dealt with yet. */
  Optional<Path> damagedFile() {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(dataDir, DAMAGED + "*.db")) {
      var found = files.iterator();
      return found.hasNext() ? Optional.of(found.next()) : Optional.empty();
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  void close() {
    try {
      if (db != null) {
        db.close();
      }
    } catch (SQLException e) {
      LOG.warn("{} did not close cleanly: {}", file, e.getMessage());
    }
    db = null;
    appender = null;
  }
}
