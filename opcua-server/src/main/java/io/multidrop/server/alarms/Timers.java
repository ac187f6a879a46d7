package io.multidrop.server.alarms;

import java.time.Duration;
import java.time.Instant;

/** Time as the alarms see it. Delays run on the monotonic clock; the wall clock only labels. */
interface Timers {
  Instant now();

  long nanoTime();

  /** Runs a task later, on another thread, and returns what cancels it. */
  Runnable schedule(Duration delay, Runnable task);
}
