package io.multidrop.server.alarms;

import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.jspecify.annotations.Nullable;

/**
 * Turns an input's readings into a condition's findings. A level is reached when every reading for
 * the whole delay was beyond its threshold, and left at the first reading that is back. No timer
 * raises an alarm: only a reading shows that the input is still there.
 */
final class Trigger<T> {
  /**
   * One level's test.
   *
   * @param reaches whether a value is beyond the threshold
   * @param holds whether a value keeps the level once reached: the threshold less the deadband
   */
  record Threshold<T>(Level level, Predicate<T> reaches, Predicate<T> holds) {}

  private final Condition condition;
  private final List<Threshold<T>> thresholds;
  private final long delayNanos;
  private final BiFunction<Level, T, Finding> describe;
  private final Timers timers;

  private final Map<Level, Long> beyondSince = new EnumMap<>(Level.class);
  private Level level;
  private @Nullable Finding finding;

  /** The thresholds come in rising order of gravity. */
  Trigger(
      Condition condition,
      List<Threshold<T>> thresholds,
      Duration delay,
      BiFunction<Level, T, Finding> describe,
      Timers timers) {
    this.condition = condition;
    this.thresholds = thresholds;
    this.delayNanos = delay.toNanos();
    this.describe = describe;
    this.timers = timers;
    // An alarm that was active before a restart has served its delay, and keeps its deadband.
    level = condition.state().finding.level();
  }

  synchronized void good(T latest, Instant time) {
    long now = timers.nanoTime();
    Level reached = Level.NORMAL;
    for (Threshold<T> threshold : thresholds) {
      Level tested = threshold.level();
      if (level.includes(tested) && threshold.holds().test(latest)) {
        reached = tested;
      } else if (threshold.reaches().test(latest)) {
        if (now - beyondSince.computeIfAbsent(tested, unused -> now) >= delayNanos) {
          reached = tested;
        }
      } else {
        beyondSince.remove(tested);
      }
    }
    if (finding == null || reached != level) {
      finding = describe.apply(reached, latest);
      level = reached;
    }
    condition.report(finding, time);
  }

  /** A Bad value proves nothing, so a delay that was running starts again after it. */
  synchronized void bad(StatusCode quality, Instant time) {
    beyondSince.clear();
    condition.doubt(quality, time);
  }
}
