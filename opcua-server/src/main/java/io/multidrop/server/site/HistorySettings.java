package io.multidrop.server.site;

import java.time.Duration;

/**
 * How much history is kept.
 *
 * @param maxSize in bytes
 */
public record HistorySettings(Duration maxAge, long maxSize) {
  public static final HistorySettings DEFAULT =
      new HistorySettings(Duration.ofDays(365), 1_000_000_000);
}
