package io.multidrop.server.alarms;

import io.multidrop.server.alarms.Trigger.Threshold;
import io.multidrop.server.site.Alarm;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The limits of an analog channel, in its scaled units. A value on a limit is within it.
 *
 * @param deadband how far back within a limit the value must come to leave that level
 */
record Limits(Map<Level, Double> values, double deadband) {
  private static final MathContext SHOWN_DIGITS = new MathContext(6);

  static Limits of(Alarm alarm) {
    Map<Level, Double> values = new EnumMap<>(Level.class);
    Optional.ofNullable(alarm.lowLow()).ifPresent(limit -> values.put(Level.LOW_LOW, limit));
    Optional.ofNullable(alarm.low()).ifPresent(limit -> values.put(Level.LOW, limit));
    Optional.ofNullable(alarm.high()).ifPresent(limit -> values.put(Level.HIGH, limit));
    Optional.ofNullable(alarm.highHigh()).ifPresent(limit -> values.put(Level.HIGH_HIGH, limit));
    return new Limits(values, alarm.deadband());
  }

  List<Threshold<Double>> thresholds() {
    List<Threshold<Double>> thresholds = new ArrayList<>();
    new TreeMap<>(values)
        .forEach(
            (level, limit) -> {
              boolean high = level.includes(Level.HIGH);
              // In binary, 0.3 - 0.1 is not the 0.2 that the engineer meant.
              double back =
                  BigDecimal.valueOf(limit)
                      .add(BigDecimal.valueOf(high ? -deadband : deadband))
                      .doubleValue();
              thresholds.add(
                  high
                      ? new Threshold<>(level, value -> value > limit, value -> value > back)
                      : new Threshold<>(level, value -> value < limit, value -> value < back));
            });
    return thresholds;
  }

  /** LimitAlarmType's properties, by browse name. */
  Map<String, Double> properties() {
    Map<String, Double> properties = new TreeMap<>();
    values.forEach(
        (level, limit) -> {
          properties.put(browseName(level) + "Limit", limit);
          if (deadband > 0) {
            properties.put(browseName(level) + "Deadband", deadband);
          }
        });
    return properties;
  }

  /** Such as "Tank level is high: 5.62 m, above 5.5 m". */
  String message(String label, Level level, double value, String unit) {
    Double limit = values.get(level);
    if (limit == null) {
      return label + " is back within its limits: " + shown(value, unit);
    }
    return "%s is %s: %s, %s %s"
        .formatted(
            label,
            level.name().toLowerCase(Locale.ROOT).replace('_', '-'),
            shown(value, unit),
            level.includes(Level.HIGH) ? "above" : "below",
            shown(limit, unit));
  }

  private static String shown(double number, String unit) {
    String digits =
        BigDecimal.valueOf(number).round(SHOWN_DIGITS).stripTrailingZeros().toPlainString();
    return unit.isEmpty() ? digits : digits + " " + unit;
  }

  private static String browseName(Level level) {
    return switch (level) {
      case LOW_LOW -> "LowLow";
      case LOW -> "Low";
      case HIGH -> "High";
      case HIGH_HIGH -> "HighHigh";
      case NORMAL, ACTIVE, HIGH_AND_LOW ->
          throw new IllegalArgumentException(level + " has no limit");
    };
  }
}
