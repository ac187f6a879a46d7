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
 * Turns an input's values into a condition's findings. A level is reached once the input has been
 * beyond its threshold for the whole delay, and left as soon as the input is back.
 */
final class Trigger<T> implements AutoCloseable {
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
  private @Nullable T value;
  private @Nullable Runnable cancelTimer;
  private boolean closed;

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
    if (closed) {
      return;
    }
    value = latest;
    long now = timers.nanoTime();
    long wait = Long.MAX_VALUE;
    Level reached = Level.NORMAL;
    for (Threshold<T> threshold : thresholds) {
      Level tested = threshold.level();
      if (level.includes(tested) && threshold.holds().test(latest)) {
        reached = tested;
      } else if (threshold.reaches().test(latest)) {
        long left = delayNanos - (now - beyondSince.computeIfAbsent(tested, unused -> now));
        if (left <= 0) {
          reached = tested;
        } else {
          wait = Math.min(wait, left);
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
    stopTimer();
    if (wait != Long.MAX_VALUE) {
      cancelTimer = timers.schedule(Duration.ofNanos(wait), this::lookAgain);
    }
  }

  /** A Bad value proves nothing, so a delay that was running starts again after it. */
  synchronized void bad(StatusCode quality, Instant time) {
    if (!closed) {
      forgetInput();
      condition.doubt(quality, time);
    }
  }

  private synchronized void lookAgain() {
    if (value != null) {
      good(value, timers.now());
    }
  }

  private void forgetInput() {
    value = null;
    beyondSince.clear();
    stopTimer();
  }

  private void stopTimer() {
    if (cancelTimer != null) {
      cancelTimer.run();
      cancelTimer = null;
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    forgetInput();
  }
}
