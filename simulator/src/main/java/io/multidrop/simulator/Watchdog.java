package io.multidrop.simulator;

/** The host watchdog. Its settings and its tripped state are in EEPROM and outlast a power cut. */
final class Watchdog {
  boolean enabled;
  boolean tripped;

  /** The mode in which a Modbus write of an output ends a trip. */
  boolean clearedByWrite;

  /** The time-out in tenths of a second; 0 never expires. */
  int tenths = 0xFF;

  /** The count that a host can read and clear. */
  int count;

  /** The count that only a test sees. */
  long trips;

  private long fed;

  void feed(long now) {
    fed = now;
  }

  void enable(boolean on, long now) {
    enabled = on;
    feed(now);
  }

  void admitModbusWrite() {
    Refused.unless(!tripped || clearedByWrite, Refused.STATE);
    tripped = false;
  }

  /** Trips, and disables itself, if it has gone unfed for too long; returns whether it did. */
  boolean expire(long now) {
    if (!enabled || tenths == 0 || now - fed <= tenths * 100_000_000L) {
      return false;
    }
    enabled = false;
    tripped = true;
    count = (count + 1) & 0xFFFF;
    trips++;
    return true;
  }
}
