package io.multidrop.simulator;

import java.util.List;

/** An analog output: its set value, its slewing, its stored values and its converter's error. */
final class AnalogOutput {
  private static final List<Range> RANGES =
      List.of(
          new Range(2, 0, 10, Range.Unit.VOLT, 3, 1000, true),
          new Range(0, 0, 20, Range.Unit.MILLIAMPERE, 3, 1000, true),
          new Range(1, 4, 20, Range.Unit.MILLIAMPERE, 3, 1000, true),
          new Range(4, 0, 5, Range.Unit.VOLT, 3, 1000, true));
  private static final long STEP_NANOS = 10_000_000;

  Range range = RANGES.get(0);
  int slewCode;
  double target;
  double safe;
  double powerOn;
  double offsetError;
  double gainError;

  private double from;
  private long since;
  private double trim;
  private double zeroCorrection;
  private double spanCorrection;

  void configure(int rangeCode, int newSlewCode, long now) {
    Range next = Range.find(RANGES, rangeCode);
    Refused.below(0xF, newSlewCode);
    from = next.clamp(readBack(now));
    since = now;
    range = next;
    slewCode = newSlewCode;
    target = next.clamp(target);
    safe = next.clamp(safe);
    powerOn = next.clamp(powerOn);
  }

  /** Heads for the value, or for the nearer limit; returns whether the value was in range. */
  boolean drive(double value, long now) {
    from = readBack(now);
    since = now;
    target = range.clamp(value);
    trim = 0;
    return target == value;
  }

  /** Takes a safe or power-on value, with no slewing. */
  void jump(double value) {
    from = value;
    target = value;
    trim = 0;
  }

  double readBack(long now) {
    if (slewCode == 0) {
      return target;
    }
    double perSecond = Math.scalb(isCurrent() ? 0.125 : 0.0625, slewCode - 1);
    long steps = (now - since) / STEP_NANOS;
    double reach = perSecond * (double) steps / 100;
    return Math.abs(target - from) <= reach ? target : from + Math.copySign(reach, target - from);
  }

  /** What a meter at the terminals shows. */
  double atTerminals(long now) {
    double value = readBack(now);
    double correction = zeroCorrection + (spanCorrection - zeroCorrection) * range.fraction(value);
    return value * (1 + gainError) + offsetError + correction + trim;
  }

  /** Nudges the output by steps of the 12-bit converter, until it is next written. */
  void trim(int counts) {
    trim += counts * (isCurrent() ? 20.0 : 10.0) / 4096;
  }

  void keepTrimAsZero() {
    zeroCorrection += trim;
    trim = 0;
  }

  void keepTrimAsSpan() {
    spanCorrection += trim;
    trim = 0;
  }

  private boolean isCurrent() {
    return range.unit() == Range.Unit.MILLIAMPERE;
  }
}
