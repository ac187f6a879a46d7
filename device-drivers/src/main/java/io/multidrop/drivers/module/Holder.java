package io.multidrop.drivers.module;

import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.description.Profile;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds the site's settings and its watchdog in a module. They live in EEPROM, so only a difference
 * is written, and not again and again.
 */
final class Holder {
  private static final Logger LOG = LoggerFactory.getLogger(Holder.class);
  private static final int MOST_ATTEMPTS = 3;

  private final Driver driver;
  private final Map<Point, Object> held = new LinkedHashMap<>();
  private final Map<Point, Integer> attempts = new HashMap<>();
  private final Map<Point, String> complaints = new LinkedHashMap<>();

  Holder(Driver driver, ModuleSettings settings) {
    this.driver = driver;
    var wanted = new HashMap<>(settings.settings());
    WatchdogSettings watchdog = settings.watchdog();
    if (watchdog != null) {
      wanted.put(Profile.WATCHDOG_CLEARED_BY_WRITE, false);
      wanted.put(Profile.WATCHDOG_TIMEOUT, (double) watchdog.timeout().toMillis());
      wanted.put(Profile.WATCHDOG_ENABLED, true);
    }
    for (Point point : settings.readOnly() ? List.<Point>of() : settings.profile().settings()) {
      Object value = wanted.get(point.path());
      if (value != null) {
        held.put(point, value);
      }
    }
  }

  List<BooleanSupplier> steps() {
    return held.entrySet().stream()
        .<BooleanSupplier>map(entry -> () -> hold(entry.getKey(), entry.getValue()))
        .toList();
  }

  /** Returns false when it is worth trying again. */
  private boolean hold(Point point, Object value) {
    String wanted = point + " = " + point.domain().show(value);
    complaints.putIfAbsent(point, wanted + " is not held: the module does not answer for it.");
    Sample present = driver.reader.read(point);
    if (present.status() == Status.NO_COMMUNICATION
        || present.status() == Status.GARBLED
        || present.status() == Status.NOT_CONNECTED) {
      return false;
    }
    if (present.value() != null && point.holdsSame(present.value(), value, driver)) {
      attempts.remove(point);
      complaints.remove(point);
      return true;
    }
    // A tripped watchdog is armed again by its reset.
    if (awaitsReset(point)) {
      complaints.remove(point);
      return true;
    }
    if (attempts.getOrDefault(point, 0) >= MOST_ATTEMPTS) {
      complaints.put(point, wanted + " is not held: " + MOST_ATTEMPTS + " writes did not set it.");
      return true;
    }
    Outcome outcome = driver.writer.write(point, value);
    if (!Writer.wasNotSent(outcome)) {
      attempts.merge(point, 1, Integer::sum);
    }
    if (outcome.isGood()) {
      LOG.info("{}: wrote {}", driver.settings.name(), wanted);
    }
    if (outcome.isGood() || awaitsReset(point)) {
      complaints.remove(point);
    } else {
      complaints.put(point, wanted + " is not held: " + outcome.message() + ".");
    }
    return !Writer.wasNotSent(outcome);
  }

  private boolean awaitsReset(Point point) {
    return point.heldBy().contains(Profile.WATCHDOG_TRIPPED) && driver.watchdog.isTripped();
  }

  /** Perhaps another module stands at the address now. */
  void forgetAttempts() {
    attempts.clear();
  }

  /** The value at which the site holds this setting, if it does. */
  @Nullable Object heldValue(Point point) {
    return held.entrySet().stream()
        .filter(entry -> entry.getKey().isSameSetting(point))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(null);
  }

  String complaint() {
    return String.join(" ", complaints.values());
  }
}
