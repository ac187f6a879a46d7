package io.multidrop.server.history;

import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.jspecify.annotations.Nullable;

/** Decides which samples of one variable are stored. It runs on a line's thread and does no I/O. */
final class Track {
  /** An unchanged value is stored again this often, so that retention cannot take its only row. */
  static final long REPEAT = Ticks.HOUR;

  private static final long NEVER = Long.MAX_VALUE;

  private final String name;
  private final OpcUaDataType type;
  private final long interval;
  private final double deadband;
  private final Backlog backlog;

  /** The last row stored; null in a gap. */
  private @Nullable Row last;

  private long seen;
  private long repeatAfter = NEVER;
  private boolean closed;

  Track(String name, OpcUaDataType type, Duration interval, double deadband, Backlog backlog) {
    this.name = name;
    this.type = type;
    this.interval = Ticks.of(interval);
    this.deadband = deadband;
    this.backlog = backlog;
  }

  synchronized void accept(Instant sourceTime, long status, @Nullable Object value) {
    if (closed) {
      return;
    }
    long time = Ticks.of(sourceTime);
    if (last != null && interrupted(last, time)) {
      gap(seen);
    }
    boolean sameStatus = last != null && last.status() == status;
    Number number = value == null || Row.isBad(status) ? null : Values.stored(value);
    if (last == null || !sameStatus || differs(last.value(), number) || repeats(last, time)) {
      long held = last != null && seen > last.time() && seen < time ? seen : 0;
      var row = new Row(time, 0, status, number, held);
      if (!backlog.offer(new Backlog.Entry(name, type, row, this))) {
        gap(seen);
        return;
      }
      last = row;
      if (time > repeatAfter) {
        repeatAfter = NEVER;
      }
    }
    seen = time;
  }

  /** The clock was stepped, or the computer slept. A silent module sends no samples to go by. */
  private boolean interrupted(Row stored, long time) {
    return time < seen - Ticks.SECOND
        || (!stored.bad() && time - seen > Math.max(Ticks.MINUTE, 5 * interval));
  }

  private boolean differs(@Nullable Object stored, @Nullable Number value) {
    if (Objects.equals(stored, value)) {
      return false;
    }
    if (deadband == 0 || value == null || !(stored instanceof Number old)) {
      return true;
    }
    double change = Math.abs(value.doubleValue() - old.doubleValue());
    return Double.isNaN(change) || change > deadband;
  }

  private boolean repeats(Row stored, long time) {
    return time > repeatAfter || (!stored.bad() && time - stored.time() >= REPEAT);
  }

  /** The series has rows up to {@code time} from before a clock step; they must not hide this. */
  synchronized void repeatAfter(long time) {
    repeatAfter = time;
  }

  /** Rows before {@code time} are gone from the file. */
  synchronized void removedBefore(long time) {
    if (last != null && last.time() < time) {
      repeatAfter = 0;
    }
  }

  /** Stops recording, and marks the gap that starts now. */
  synchronized void close(Instant now) {
    long time = Ticks.of(now);
    if (last != null) {
      gap(interrupted(last, time) ? seen : Math.max(seen, time));
    }
    closed = true;
  }

  private void gap(long knownUntil) {
    if (last != null) {
      backlog.offer(new Backlog.Entry(name, type, Row.gap(knownUntil + 1, knownUntil), this));
      last = null;
    }
  }
}
