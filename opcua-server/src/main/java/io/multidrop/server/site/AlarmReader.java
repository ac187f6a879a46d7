package io.multidrop.server.site;

import static java.util.Objects.requireNonNull;

import io.multidrop.drivers.description.Span;
import io.multidrop.drivers.text.Numbers;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a channel's {@code alarm}. */
final class AlarmReader {
  private static final List<String> LIMITS = List.of("low-low", "low", "high", "high-high");
  private static final List<String> KEYS =
      List.of("low-low", "low", "high", "high-high", "deadband", "when", "delay", "severity");

  private AlarmReader() {}

  static Alarm digital(Entry block) {
    block.allow(KEYS);
    Stream.concat(LIMITS.stream(), Stream.of("deadband"))
        .map(block::get)
        .filter(Entry::isPresent)
        .forEach(
            entry ->
                entry.mistake(
                    "a digital channel has no limits. Write when = true or when = false."));
    return new Alarm(
        null,
        null,
        null,
        null,
        0,
        delay(block),
        block.require("when", "true").flag(),
        severity(block));
  }

  /** Reads limits, which must lie within {@code span} if that is known. */
  static Alarm analog(Entry block, @Nullable Span span) {
    block.allow(KEYS);
    if (block.get("when").isPresent()) {
      block.get("when").mistake("this is for digital channels. Write a limit, such as high = 5.");
    } else if (block.isBlock() && LIMITS.stream().map(block::get).noneMatch(Entry::isPresent)) {
      block.mistake("there is no limit. Add low-low, low, high or high-high.");
    }
    var limits = new HashMap<String, Double>();
    String lower = null;
    for (String key : LIMITS) {
      Entry entry = block.get(key);
      Double limit = entry.as(Values::number).orElse(null);
      if (limit == null) {
        continue;
      }
      if (span != null && !span.contains(limit)) {
        entry.mistake(
            Numbers.show(limit)
                + " is outside the channel's range of "
                + span
                + ". Write a limit within it, in that unit.");
      }
      if (lower != null && limit <= requireNonNull(limits.get(lower))) {
        entry.mistake("this is not above " + lower + ". Limits rise from low-low to high-high.");
      }
      limits.put(key, limit);
      lower = key;
    }
    return new Alarm(
        limits.get("low-low"),
        limits.get("low"),
        limits.get("high"),
        limits.get("high-high"),
        block.get("deadband").as(Values::notNegative).orElse(0.0),
        delay(block),
        null,
        severity(block));
  }

  private static Duration delay(Entry block) {
    return block.get("delay").duration(Duration.ZERO, Duration.ofDays(1)).orElse(Duration.ZERO);
  }

  private static @Nullable Integer severity(Entry block) {
    return block.get("severity").whole(1, 1000).orElse(null);
  }
}
