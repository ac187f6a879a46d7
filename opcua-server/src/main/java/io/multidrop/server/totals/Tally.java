package io.multidrop.server.totals;

import java.time.Instant;

/**
 * A total, and the module's count that it was last brought up to.
 *
 * @param count {@link #UNKNOWN} when the next count can only be taken as a new start
 * @param doubted whether the counter may have been set back since, with no way to ask
 * @param counter which module it was, so that another's count is not compared with it
 */
record Tally(long total, long count, Instant time, boolean doubted, String counter) {
  static final long UNKNOWN = -1;

  Tally from(long newCount) {
    return new Tally(total, newCount, time, false, counter);
  }

  Tally inDoubt() {
    return new Tally(total, count, time, true, counter);
  }
}
