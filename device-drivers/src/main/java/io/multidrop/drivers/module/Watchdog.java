package io.multidrop.drivers.module;

import io.multidrop.drivers.bus.Member;
import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.description.Procedure;
import io.multidrop.drivers.description.Profile;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A module's host watchdog: when it must be fed, and when it must be left to trip.
 *
 * <p>A DCON watchdog is fed by a broadcast, so leaving it means withholding that. A Modbus watchdog
 * is fed by any request, so leaving it means sending the module nothing at all.
 */
final class Watchdog {
  private static final Logger LOG = LoggerFactory.getLogger(Watchdog.class);
  private static final long MILLI = 1_000_000;

  /** How often an armed watchdog is asked whether it has tripped. */
  private static final long LOOK_INTERVAL = 1000 * MILLI;

  private final Driver driver;
  private final @Nullable WatchdogSettings configured;
  private final @Nullable String broadcast;
  private final boolean present;

  private volatile long heartbeatAt;
  private volatile boolean expected;
  private volatile boolean starving;
  private long timeout;
  private boolean enabled;
  private boolean tripped;
  private boolean reported;
  private long starvedSince;
  private long starvedFor = Long.MIN_VALUE;
  private @Nullable Watch watch;

  Watchdog(Driver driver, ModuleSettings settings, long now) {
    this.driver = driver;
    present = settings.profile().hasWatchdog();
    configured = present ? settings.watchdog() : null;
    broadcast = settings.profile().feedBroadcast().orElse(null);
    // The last run may have left it armed.
    enabled = configured != null;
    timeout = configured == null ? 0 : configured.timeout().toNanos();
    heartbeatAt = now;
  }

  void heartbeat() {
    heartbeatAt = driver.now();
  }

  /** Takes in whatever has just been read. */
  void look() {
    if (!present) {
      return;
    }
    if (driver.value(Profile.WATCHDOG_ENABLED) instanceof Boolean on) {
      enabled = on;
      expected |= on && !driver.values.isVoid(driver.point(Profile.WATCHDOG_ENABLED));
    }
    if (enabled && driver.value(Profile.WATCHDOG_TIMEOUT) instanceof Double millis) {
      timeout = Math.max(100, millis.longValue()) * MILLI;
    }
    if (driver.value(Profile.WATCHDOG_TRIPPED) instanceof Boolean now && now != tripped) {
      tripped = now;
      if (tripped) {
        LOG.warn(
            "{}: the watchdog has tripped. Its outputs stay at their safe values until"
                + " Watchdog.Reset is called.",
            driver.settings.name());
      }
    }
    if (enabled && configured == null && !reported && driver.connection.isSettled()) {
      reported = true;
      LOG.warn(
          "{}: its watchdog is armed ({} ms) though the site file does not ask for it. It is being"
              + " fed.",
          driver.settings.name(),
          timeout / MILLI);
    }
    if (enabled != (watch != null)) {
      watchTrip();
    }
  }

  private void watchTrip() {
    Watch old = watch;
    Watch next =
        enabled
            ? new Watch(
                driver.point(Profile.WATCHDOG_TRIPPED), LOOK_INTERVAL, sample -> {}, closed -> {})
            : null;
    watch = next;
    // Not from within the read that found it out.
    driver.bus.post(
        () -> {
          if (old != null) {
            driver.demand.remove(old);
            driver.demand.want(old.point, true);
          }
          if (next != null) {
            driver.demand.add(next);
          }
        });
  }

  /** Whether it was armed and no one has disarmed it since. */
  boolean isExpectedArmed() {
    return expected;
  }

  boolean isTripped() {
    return tripped;
  }

  void written(Point point, Object value) {
    if (point.path().equals(Profile.WATCHDOG_ENABLED)) {
      expected = value.equals(true);
      reported = true;
    } else if (point.path().equals(Profile.WATCHDOG_TIMEOUT)) {
      // Where a trip is told by this, writing the time-out arms the watchdog.
      expected = true;
    }
  }

  void heldAnOutput() {
    expected = true;
  }

  void restarted() {
    expected = false;
  }

  /** Clears a trip, and arms the watchdog again if it was armed or should be. */
  Outcome reset(Procedure procedure) {
    Sample before = driver.reader.read(driver.point(Profile.WATCHDOG_TRIPPED));
    if (!before.isGood()) {
      return Outcome.failed(before.status());
    }
    boolean arm = configured != null || enabled || tripped;
    heartbeat();
    Outcome outcome = driver.procedures.run(procedure, List.of());
    if (outcome.isGood()) {
      expected = false;
    }
    if (outcome.isGood() && arm) {
      if (configured != null) {
        outcome =
            driver.writer.write(
                driver.point(Profile.WATCHDOG_TIMEOUT), (double) configured.timeout().toMillis());
      }
      outcome =
          outcome.isGood()
              ? driver.writer.write(driver.point(Profile.WATCHDOG_ENABLED), true)
              : outcome;
    }
    if (configured != null && !outcome.isGood() && !driver.link.health().isLost()) {
      // Connecting finds out whether the trip was cleared, and arms the watchdog if so.
      expected = false;
      driver.holder.forgetAttempts();
      driver.connection.begin();
    }
    driver.demand.want(driver.point(Profile.WATCHDOG_TRIPPED), true);
    return outcome;
  }

  private boolean isArmed() {
    return timeout > 0 && (enabled || (configured != null && !tripped));
  }

  /**
   * Starts or ends the time in which the watchdog is left to trip, as the client's heartbeats say.
   */
  void tick() {
    if (configured == null || configured.feed() != WatchdogSettings.Feed.CLIENT) {
      return;
    }
    long now = driver.now();
    long heartbeat = heartbeatAt;
    boolean stale = now - heartbeat > timeout;
    if (starving && (!stale || now >= starvedUntil())) {
      starving = false;
      driver.starvingEnded(broadcast == null);
    } else if (!starving
        && stale
        && !tripped
        && (starvedFor != heartbeat
            || (driver.connection.isReady()
                && enabled
                && driver.values.since(driver.point(Profile.WATCHDOG_TRIPPED), starvedUntil())
                    != null))) {
      // A lost module is left to trip once; one that answers is left until it has.
      LOG.warn(
          "{}: no Heartbeat for {} ms, so its watchdog is left to trip.",
          driver.settings.name(),
          timeout / MILLI);
      starving = true;
      starvedSince = now;
      starvedFor = heartbeat;
      if (broadcast == null && !driver.link.health().isLost()) {
        driver.values.failAll(Status.NO_COMMUNICATION);
        driver.demand.suspend(Status.NO_COMMUNICATION);
      }
    }
  }

  private long starvedUntil() {
    return starvedSince + timeout * 11 / 10 + 100 * MILLI;
  }

  /** Whether nothing may be sent to the module. */
  boolean isMuted() {
    return starving && broadcast == null;
  }

  boolean withholdsBroadcast() {
    return starving && broadcast != null;
  }

  /** When {@link #tick} may next have something to do. */
  long nextTick() {
    if (configured == null || configured.feed() != WatchdogSettings.Feed.CLIENT) {
      return Member.NEVER;
    }
    long staleAt = heartbeatAt + timeout + 1;
    return starving
        ? Math.min(starvedUntil(), driver.now() + 20 * MILLI)
        : staleAt > driver.now() ? staleAt : Member.NEVER;
  }

  Member.@Nullable Broadcast feedBroadcast() {
    return broadcast == null || !isArmed()
        ? null
        : new Member.Broadcast(driver.settings.station(), broadcast, timeout / 3);
  }

  long feedDue() {
    return broadcast != null || !isArmed() || starving
        ? Member.NEVER
        : driver.link.fedAt() + timeout / 3;
  }
}
