package io.multidrop.server.history;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.sqlite.SQLiteConfig;

/** The history file's format, and the two ways to open it. */
final class Schema {
  static final String FILE_NAME = "history.db";
  static final int VERSION = 1;

  /** "MDRP". */
  private static final int APPLICATION_ID = 0x4D445250;

  /*
   * `sample` is ordered for reading, so a commit to it dirties a page for each series. Commits go to
   * the end of `recent` instead and are moved over in bulk, which spares a flash disk.
   */
  private static final String TABLES =
      """
      BEGIN;
      CREATE TABLE series (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, type TEXT NOT NULL,
        open INTEGER NOT NULL DEFAULT 0);
      CREATE TABLE sample (series INTEGER, time INTEGER, seq INTEGER, status INTEGER NOT NULL,
        value, held INTEGER NOT NULL, PRIMARY KEY (series, time, seq)) WITHOUT ROWID;
      CREATE TABLE recent (series INTEGER, time INTEGER, seq INTEGER, status INTEGER NOT NULL,
        value, held INTEGER NOT NULL);
      CREATE TABLE state (alive INTEGER, seq INTEGER, trusted INTEGER, doubted INTEGER);
      INSERT INTO state VALUES (0, 0, 0, 0);
      PRAGMA application_id = %d;
      PRAGMA user_version = %d;
      COMMIT;
      """
          .formatted(APPLICATION_ID, VERSION);

  private Schema() {}

  /** Opens the file for its one writer, creating it if need be. */
  static Connection write(Path file) throws SQLException {
    Connection db = connect(url(file), false);
    try {
      boolean empty = isEmpty(db, file);
      if (empty) {
        execute(db, "PRAGMA auto_vacuum = INCREMENTAL");
      }
      // With a write-ahead log, NORMAL survives a killed process and a power cut without damage.
      execute(db, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
      execute(db, "PRAGMA journal_size_limit = 8000000");
      if (empty) {
        execute(db, TABLES);
      }
      return db;
    } catch (SQLException | HistoryException e) {
      db.close();
      throw e;
    }
  }

  /** Opens the file without changing it. One that is not there yet reads as empty. */
  static Connection read(Path file) throws SQLException {
    if (!Files.notExists(file)) {
      Connection db = connect(url(file), true);
      try {
        if (!isEmpty(db, file)) {
          return db;
        }
      } catch (SQLException | HistoryException e) {
        db.close();
        throw e;
      }
      db.close();
    }
    Connection nothing = connect("jdbc:sqlite::memory:", false);
    execute(nothing, TABLES);
    return nothing;
  }

  static void execute(Connection db, String script) throws SQLException {
    try (Statement statement = db.createStatement()) {
      statement.executeUpdate(script);
    }
  }

  static int update(Connection db, String sql, Object... arguments) throws SQLException {
    try (PreparedStatement statement = prepare(db, sql, arguments)) {
      return statement.executeUpdate();
    }
  }

  /** The first column of the first row; 0 if there is none. */
  static long number(Connection db, String sql, Object... arguments) throws SQLException {
    try (PreparedStatement statement = prepare(db, sql, arguments);
        ResultSet result = statement.executeQuery()) {
      return result.next() ? result.getLong(1) : 0;
    }
  }

  static PreparedStatement prepare(Connection db, String sql, Object... arguments)
      throws SQLException {
    PreparedStatement statement = db.prepareStatement(sql);
    for (int i = 0; i < arguments.length; i++) {
      statement.setObject(i + 1, arguments[i]);
    }
    return statement;
  }

  /** As a URI, because the driver takes a "?" in a plain path for the start of options. */
  private static String url(Path file) {
    return "jdbc:sqlite:" + file.toUri().toASCIIString();
  }

  private static Connection connect(String url, boolean readOnly) throws SQLException {
    var config = new SQLiteConfig();
    config.setReadOnly(readOnly);
    config.setBusyTimeout(3000);
    config.setGetGeneratedKeys(false);
    // Sorting would otherwise spill into /var/tmp.
    config.setTempStore(SQLiteConfig.TempStore.MEMORY);
    return config.createConnection(url);
  }

  private static boolean isEmpty(Connection db, Path file) throws SQLException {
    if (number(db, "SELECT count(*) FROM sqlite_schema") == 0) {
      return true;
    }
    if (number(db, "PRAGMA application_id") != APPLICATION_ID) {
      throw HistoryException.damaged(file, null);
    }
    long version = number(db, "PRAGMA user_version");
    if (version > VERSION) {
      throw new HistoryException(
          "%s has format %d, and this Multidrop knows only %d. Upgrade, or move the file away."
              .formatted(file, version, VERSION),
          false,
          null);
    }
    return false;
  }
}
