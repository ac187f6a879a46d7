package io.multidrop.drivers.module;

import java.time.Duration;

/** A host watchdog to arm and feed. */
public record WatchdogSettings(Duration timeout, Feed feed) {
  /** Whose life the watchdog watches. */
  public enum Feed {
    /** Fed for as long as the line runs. */
    SERVER,
    /** Fed only while a heartbeat comes at least once in every time-out. */
    CLIENT
  }
}
