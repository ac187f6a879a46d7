package io.multidrop.server.history;

import java.util.Objects;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.jspecify.annotations.Nullable;

/**
 * One stored change.
 *
 * @param value a Long, a Double or an event's bytes; null when the status is Bad
 * @param held when the row before this one was last found unchanged, or 0. Only changes are stored,
 *     so without it an hour's flat line and a step would be interpolated as an hour's ramp.
 */
record Row(long time, long seq, long status, @Nullable Object value, long held) {
  private static final long CODE = 0xFFFF0000L;
  private static final long BAD = 0x80000000L;

  /** The start of a time in which nothing was recorded. */
  static Row gap(long time, long held) {
    return new Row(time, 0, StatusCodes.Bad_DataLost, null, held);
  }

  static boolean isBad(long status) {
    return (status & BAD) != 0;
  }

  Key key() {
    return new Key(time, seq);
  }

  boolean good() {
    return status >>> 30 == 0;
  }

  boolean bad() {
    return isBad(status);
  }

  boolean isGap() {
    return status == StatusCodes.Bad_DataLost;
  }

  /** Whether there was no reading at all, as opposed to a reading that was Bad. */
  boolean outage() {
    long code = status & CODE;
    return bad() && code != BAD && code != StatusCodes.Bad_SensorFailure;
  }

  double number() {
    return ((Number) Objects.requireNonNull(value)).doubleValue();
  }
}
