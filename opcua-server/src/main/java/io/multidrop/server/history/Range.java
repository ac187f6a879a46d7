package io.multidrop.server.history;

import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.jspecify.annotations.Nullable;

/**
 * The time domain of a raw or an event read (Part 11, 6.5.2 and 6.5.3).
 *
 * @param to where the read ends, itself left out; 0 if {@code count} alone ends it
 * @param count the most that one answer may hold; with no {@code to}, the most in all
 */
record Range(long from, long to, boolean forward, long count) {
  static Range of(@Nullable DateTime start, @Nullable DateTime end, @Nullable UInteger numValues)
      throws UaException {
    long from = ticks(start);
    long to = ticks(end);
    long count = numValues == null ? 0 : numValues.longValue();
    if (from != 0 && to != 0) {
      return new Range(from, to, from <= to, count == 0 ? Long.MAX_VALUE : count);
    }
    if (count == 0 || from == to) {
      throw new UaException(StatusCodes.Bad_HistoryOperationInvalid);
    }
    return new Range(Math.max(from, to), 0, to == 0, count);
  }

  /** The time in ticks, or 0 if it was left out. */
  static long ticks(@Nullable DateTime time) {
    return time == null ? 0 : Math.max(0, time.getUtcTime());
  }

  boolean openEnded() {
    return to == 0;
  }

  /** The place just short of the first row. */
  Key start() {
    return forward ? Key.before(from) : Key.after(from);
  }

  /** Whether a row beyond {@link #start} is still inside. */
  boolean includes(long time) {
    return openEnded() || time == from || (forward ? time < to : time > to);
  }

  /** What is left to ask for once {@code returned} rows were sent; null if nothing is. */
  @Nullable Range after(int returned) {
    if (!openEnded()) {
      return this;
    }
    return returned < count ? new Range(from, to, forward, count - returned) : null;
  }
}
