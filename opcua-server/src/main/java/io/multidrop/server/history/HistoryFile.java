package io.multidrop.server.history;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;

/**
 * Reads a history file, whether or not a server is writing it. For one thread and one request. It
 * holds no lock between rows, so a slow consumer delays nobody. Every method, and the streams, may
 * throw {@link HistoryException}.
 */
public final class HistoryFile implements AutoCloseable {
  private static final String COLUMNS = "SELECT time, seq, status, value, held ";

  private final Path file;
  private final Connection db;
  private final PreparedStatement later;
  private final PreparedStatement earlier;

  private HistoryFile(Path file, Connection db) throws SQLException {
    this.file = file;
    this.db = db;
    String page = COLUMNS + "FROM sample WHERE series = ? AND (time, seq) ";
    try {
      later = db.prepareStatement(page + "> (?, ?) ORDER BY time, seq LIMIT ?");
      earlier = db.prepareStatement(page + "< (?, ?) ORDER BY time DESC, seq DESC LIMIT ?");
    } catch (SQLException e) {
      db.close();
      throw e;
    }
  }

  /** Opens the history under a site's data folder. It is empty if nothing was recorded yet. */
  public static HistoryFile open(Path dataDir) {
    Path file = dataDir.resolve(Schema.FILE_NAME);
    try {
      return new HistoryFile(file, Schema.read(file));
    } catch (SQLException e) {
      throw HistoryException.of(file, e);
    }
  }

  /** The ids of the variables that were ever recorded, such as {@code tank.AI2.Value}, sorted. */
  public List<String> ids() {
    String sql = "SELECT name FROM series WHERE type != 'ByteString' ORDER BY name";
    try (PreparedStatement statement = db.prepareStatement(sql);
        ResultSet result = statement.executeQuery()) {
      var ids = new ArrayList<String>();
      while (result.next()) {
        ids.add(result.getString(1));
      }
      return ids;
    } catch (SQLException e) {
      throw HistoryException.of(file, e);
    }
  }

  /** The changes from {@code from} up to but not including {@code to}, read as they are used. */
  public Stream<Recorded> changes(String id, Instant from, Instant to) {
    Trace trace = trace(id);
    long end = Ticks.of(to);
    Spliterator<Row> rows =
        Spliterators.spliteratorUnknownSize(
            trace.rows(Key.before(Ticks.of(from)), true), Spliterator.ORDERED);
    return StreamSupport.stream(rows, false)
        .takeWhile(row -> row.time() < end)
        .map(row -> recorded(trace, row));
  }

  /** The last change before a time: where a trend that starts then begins. */
  public Optional<Recorded> before(String id, Instant time) {
    Trace trace = trace(id);
    return Optional.ofNullable(trace.first(Key.before(Ticks.of(time)), false))
        .map(row -> recorded(trace, row));
  }

  private static Recorded recorded(Trace trace, Row row) {
    return new Recorded(
        Ticks.toInstant(row.time()),
        Values.typed(trace.type(), row.value()),
        new StatusCode(row.status()));
  }

  Trace trace(String name) {
    String sql = "SELECT id, type, open * alive FROM series, state WHERE name = ?";
    try (PreparedStatement statement = Schema.prepare(db, sql, name);
        ResultSet series = statement.executeQuery()) {
      if (!series.next()) {
        return new Trace(OpcUaDataType.Double, 0, List.of(), (from, forward, limit) -> List.of());
      }
      long id = series.getLong(1);
      try (PreparedStatement recent =
          Schema.prepare(db, COLUMNS + "FROM recent WHERE series = ? ORDER BY time, seq", id)) {
        return new Trace(
            OpcUaDataType.valueOf(series.getString(2)),
            series.getLong(3),
            rows(recent),
            (from, forward, limit) -> page(id, from, forward, limit));
      }
    } catch (SQLException e) {
      throw HistoryException.of(file, e);
    }
  }

  private List<Row> page(long series, Key from, boolean forward, int limit) {
    PreparedStatement statement = forward ? later : earlier;
    try {
      statement.setLong(1, series);
      statement.setLong(2, from.time());
      statement.setLong(3, from.seq());
      statement.setInt(4, limit);
      return rows(statement);
    } catch (SQLException e) {
      throw HistoryException.of(file, e);
    }
  }

  private static List<Row> rows(PreparedStatement statement) throws SQLException {
    var rows = new ArrayList<Row>();
    try (ResultSet result = statement.executeQuery()) {
      while (result.next()) {
        long status = result.getLong(3);
        Object value = result.getObject(4);
        if (value instanceof Integer small) {
          value = small.longValue();
        } else if (value == null && !Row.isBad(status)) {
          value = Double.NaN; // SQLite stores NaN as NULL.
        }
        rows.add(new Row(result.getLong(1), result.getLong(2), status, value, result.getLong(5)));
      }
    }
    return rows;
  }

  @Override
  public void close() {
    try {
      db.close();
    } catch (SQLException e) {
      throw HistoryException.of(file, e);
    }
  }
}
