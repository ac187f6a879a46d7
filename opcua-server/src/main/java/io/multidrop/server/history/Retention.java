package io.multidrop.server.history;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.function.LongConsumer;

/** Removes the oldest rows, in steps short enough that new rows never wait long. */
final class Retention {
  private static final long LARGEST_STEP = 20_000;

  /**
   * A clock that leaps ahead by more than this is believed only after it has run this long, so that
   * a wrong date does not wipe the file.
   */
  private static final long DOUBT = Ticks.DAY;

  private static final String OF_ANY_SERIES =
      " FROM sample WHERE series IN (SELECT id FROM series)";

  private final long maxAge;
  private final long maxSize;
  private boolean checked;
  private long checkedAt;

  /** Rows before this time are still to be removed; 0 when there are none. */
  private long expired;

  Retention(Duration maxAge, long maxSize) {
    this.maxAge = Ticks.of(maxAge);
    this.maxSize = maxSize;
  }

  /**
   * Does one step.
   *
   * @param running a monotonic time, in ticks
   * @param removedBefore told the time before which no row is left
   * @return whether there is more to do
   */
  boolean step(Connection db, Appender appender, long now, long running, LongConsumer removedBefore)
      throws SQLException {
    long period = Math.max(Ticks.SECOND, Math.min(maxAge / 10, 10 * Ticks.MINUTE));
    if (!checked || running - checkedAt >= period) {
      expired = Math.max(0, trustedTime(db, now, checked ? running - checkedAt : 0) - maxAge);
      checked = true;
      checkedAt = running;
    }
    long pageSize = Schema.number(db, "PRAGMA page_size");
    long pages = Schema.number(db, "PRAGMA page_count");
    long excess = pages - maxSize / pageSize;
    if (excess > 0 && Schema.number(db, "PRAGMA freelist_count") > 0) {
      Schema.execute(db, "PRAGMA incremental_vacuum(" + Math.min(excess, 2000) + ")");
      return Schema.number(db, "PRAGMA page_count") < pages;
    }
    if (excess <= 0 && expired == 0) {
      return false;
    }

    // A long move is a step of its own.
    if (appender.settleFrom(Appender.MOST_RECENT_ROWS / 2)) {
      return true;
    }
    appender.settle();
    long limit = excess > 0 ? Long.MAX_VALUE : expired;
    // About a thirtieth of a small file. SQLite leaves each series at its first row that is too
    // new.
    long step = Math.max(1, Math.min(LARGEST_STEP, maxSize / 1000));
    long last =
        Schema.number(
            db,
            "SELECT max(time) FROM (SELECT time"
                + OF_ANY_SERIES
                + " AND time < ? ORDER BY time LIMIT ?)",
            limit,
            step);
    int removed = Schema.update(db, "DELETE" + OF_ANY_SERIES + " AND time <= ?", last);
    if (removed == 0) {
      expired = 0;
      return false;
    }
    removedBefore.accept(last + 1);
    return true;
  }

  private static long trustedTime(Connection db, long now, long elapsed) throws SQLException {
    long trusted = Schema.number(db, "SELECT trusted FROM state");
    long doubted = Schema.number(db, "SELECT doubted FROM state") + elapsed;
    if (trusted == 0 || now - trusted <= DOUBT || doubted >= DOUBT) {
      trusted = now;
      doubted = 0;
    }
    Schema.update(db, "UPDATE state SET trusted = ?, doubted = ?", trusted, doubted);
    return trusted;
  }
}
