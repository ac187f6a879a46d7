package io.multidrop.server.history;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Adds rows to an open file. After a failure it is thrown away, with all that it remembers. */
final class Appender {
  /** Every read scans {@code recent}, and a move must not keep the next commit waiting. */
  static final int MOST_RECENT_ROWS = 50_000;

  private static final class Series {
    long id;
    long newest;
    boolean open;
  }

  private final Connection db;
  private final Map<String, Series> known = new HashMap<>();
  private long seq;
  private long recentRows;

  Appender(Connection db) throws SQLException {
    this.db = db;
    seq = Schema.number(db, "SELECT seq FROM state");
    recentRows = Schema.number(db, "SELECT count(*) FROM recent");
    settle();
  }

  /** Starts a gap in each series that a killed server left open, where it was last alive. */
  void closeAbandonedSeries() throws SQLException {
    Schema.execute(db, "BEGIN IMMEDIATE; UPDATE state SET seq = seq + 2");
    long lost = Row.gap(0, 0).status();
    Schema.update(
        db,
        "INSERT INTO sample SELECT id, alive + 1, seq - 1, ?, NULL, alive FROM series, state"
            + " WHERE open",
        lost);
    // If the clock had just been stepped back, a value lies beyond that gap.
    Schema.update(
        db,
        """
        INSERT INTO sample SELECT id, newest + 1, seq, ?1, NULL, newest FROM state,
          (SELECT id, (SELECT max(time) FROM sample WHERE series = id) AS newest
            FROM series WHERE open)
        WHERE NOT EXISTS (SELECT 1 FROM sample WHERE series = id AND time = newest AND status = ?1)
        """,
        lost);
    Schema.execute(db, "UPDATE series SET open = 0 WHERE open; COMMIT");
    seq += 2;
  }

  /** Commits the entries, and that every open series held its last value until {@code now}. */
  void append(List<Backlog.Entry> entries, long now) throws SQLException {
    Schema.execute(db, "BEGIN IMMEDIATE");
    try (PreparedStatement insert =
        db.prepareStatement("INSERT INTO recent VALUES (?, ?, ?, ?, ?, ?)")) {
      for (Backlog.Entry entry : entries) {
        add(insert, entry);
      }
    }
    Schema.update(db, "UPDATE state SET alive = ?, seq = ?", now, seq);
    Schema.execute(db, "COMMIT");
    recentRows += entries.size();
  }

  private void add(PreparedStatement insert, Backlog.Entry entry) throws SQLException {
    Series series = series(entry);
    Row row = entry.row();
    insert.setLong(1, series.id);
    insert.setLong(2, row.time());
    insert.setLong(3, row.time() > series.newest ? 0 : ++seq);
    insert.setLong(4, row.status());
    insert.setObject(5, row.value());
    insert.setLong(6, row.held());
    insert.executeUpdate();

    Track track = entry.track();
    if (track != null && row.time() < series.newest) {
      track.repeatAfter(series.newest);
    }
    series.newest = Math.max(series.newest, row.time());
    boolean open = track != null && !row.isGap();
    if (open != series.open) {
      Schema.update(db, "UPDATE series SET open = ? WHERE id = ?", open ? 1 : 0, series.id);
      series.open = open;
    }
  }

  private Series series(Backlog.Entry entry) throws SQLException {
    Series series = known.get(entry.name());
    // A reload may have given the name to a variable of another type.
    if (series == null || (!series.open && entry.track() != null)) {
      Schema.update(
          db,
          "INSERT INTO series (name, type) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET type = ?2",
          entry.name(),
          entry.type().name());
    }
    if (series == null) {
      series = new Series();
      series.id = Schema.number(db, "SELECT id FROM series WHERE name = ?", entry.name());
      series.open = Schema.number(db, "SELECT open FROM series WHERE id = ?", series.id) != 0;
      series.newest = Schema.number(db, "SELECT max(time) FROM sample WHERE series = ?", series.id);
      known.put(entry.name(), series);
    }
    return series;
  }

  /** Settles if {@code rows} or more are waiting, and says whether it did. */
  boolean settleFrom(int rows) throws SQLException {
    if (recentRows < rows) {
      return false;
    }
    settle();
    return true;
  }

  /** Moves the recent rows to their places in {@code sample}. */
  void settle() throws SQLException {
    if (recentRows > 0) {
      Schema.execute(
          db,
          """
          BEGIN IMMEDIATE;
          INSERT OR IGNORE INTO sample SELECT * FROM recent ORDER BY series, time, seq;
          DELETE FROM recent;
          COMMIT
          """);
      recentRows = 0;
    }
  }
}
