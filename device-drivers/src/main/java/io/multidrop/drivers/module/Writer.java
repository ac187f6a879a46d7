package io.multidrop.drivers.module;

import io.multidrop.drivers.bus.Exchange;
import io.multidrop.drivers.description.Access;
import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.description.Query;
import io.multidrop.drivers.description.Send;
import io.multidrop.drivers.protocol.Reply;
import io.multidrop.drivers.protocol.Request;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes one point, once. */
final class Writer {
  private final Driver driver;

  Writer(Driver driver) {
    this.driver = driver;
  }

  /** Whether a write failed at a read before it, so that trying again is safe. */
  static boolean wasNotSent(Outcome outcome) {
    return outcome.status() == Status.NO_COMMUNICATION || outcome.status() == Status.GARBLED;
  }

  Outcome write(Point point, Object value) {
    if (!point.needs().stream().allMatch(path -> driver.value(path) != null)) {
      return Outcome.failed(
          Status.MISCONFIGURED, "the settings that " + point + " depends on are not known");
    }
    try {
      point.check(value, driver);
    } catch (IllegalArgumentException e) {
      return Outcome.failed(Status.OUT_OF_RANGE, String.valueOf(e.getMessage()));
    }
    boolean setting = point.access() == Access.CONFIGURE;
    Outcome objection = holder(point, false);
    if (objection != null && !setting) {
      return objection;
    }
    Map<String, String> present = Map.of();
    if (setting || point.readsBeforeWriting(value)) {
      Query query = driver.reader.query(List.of(point));
      Reader.Result before = driver.reader.read(query);
      if (before.reply().isEmpty()) {
        return Outcome.failed(before.isGood() ? Status.REFUSED : before.status());
      }
      Object held = driver.values.latest(point).value();
      if (setting && held != null && point.holdsSame(held, value, driver)) {
        return Outcome.DONE;
      }
      present = query.namedFields(before.reply());
    }
    if (objection == null && point.copies().isPresent()) {
      objection = unlessOutputsMatch(point, value);
    }
    return objection != null ? objection : send(point, value, present);
  }

  private Outcome send(Point point, Object value, Map<String, String> present) {
    Point.Write write = point.write(value, driver, present);
    String purpose = "write " + point + " = " + point.domain().show(value);
    Outcome outcome = Outcome.DONE;
    int confirmed = 0;
    for (Send send : write.sends()) {
      outcome = send(send, write.fields(), purpose, new HashMap<>());
      if (!outcome.isGood()) {
        break;
      }
      confirmed++;
    }
    if (confirmed > 0 && !outcome.isGood()) {
      outcome = Outcome.failed(Status.TIMEOUT, "only part of the write was confirmed");
    }
    if (driver.link.health().isLost()) {
      return outcome;
    }
    if (point.access() == Access.CONFIGURE) {
      return afterSetting(point, value, outcome);
    }
    // An output has a read-back and latches that follow it.
    driver.profile.points().stream()
        .filter(
            other ->
                other.access() != Access.CONFIGURE
                    && Objects.equals(other.channel(), point.channel()))
        .forEach(driver.values::makeVoid);
    if (outcome.status() == Status.TIMEOUT) {
      driver.demand.want(point, true);
    }
    return outcome.status() == Status.REFUSED || outcome.status() == Status.HELD
        ? Objects.requireNonNullElse(holder(point, true), outcome)
        : outcome;
  }

  /**
   * No value may be decoded by a setting that has changed, so it is read back before anything else.
   */
  private Outcome afterSetting(Point point, Object value, Outcome outcome) {
    if (outcome.isGood()) {
      driver.watchdog.written(point, value);
    }
    if (point.restarts() && (outcome.isGood() || outcome.status() == Status.TIMEOUT)) {
      driver.connection.restartOrdered();
      return outcome;
    }
    if (!outcome.isGood()) {
      if (outcome.status() == Status.TIMEOUT) {
        driver.connection.begin();
      }
      return outcome;
    }
    Object kept = driver.reader.read(point).value();
    if (kept == null) {
      if (!driver.link.health().isLost()) {
        driver.connection.begin();
      }
      return outcome;
    }
    return point.holdsSame(kept, value, driver)
        ? outcome
        : Outcome.failed(
            Status.REFUSED, "the module took the command but holds " + point.domain().show(kept));
  }

  /** Sends one request that changes something, and adds its reply's fields to {@code results}. */
  Outcome send(Send send, Map<String, Object> fields, String purpose, Map<String, Object> results) {
    int address = driver.settings.station().address();
    Request request;
    try {
      request = send.request(address, fields, purpose);
    } catch (IllegalArgumentException e) {
      return Outcome.failed(Status.OUT_OF_RANGE, String.valueOf(e.getMessage()));
    }
    Exchange exchange = driver.link.ask(request, true);
    if (!exchange.sent()) {
      return Outcome.failed(driver.link.statusOf(exchange));
    }
    if (exchange.reply() instanceof Reply.Refusal refusal) {
      return Outcome.failed(Status.REFUSED, refusal.reason());
    }
    if (!(exchange.reply() instanceof Reply.Answer answer)) {
      return Outcome.failed(
          Status.TIMEOUT, "the module did not confirm it, so it may or may not have happened");
    }
    return switch (send.verdict(answer.body(), address)) {
      case DONE -> {
        results.putAll(send.results(answer.body(), address));
        yield Outcome.DONE;
      }
      case HELD -> {
        driver.watchdog.heldAnOutput();
        yield Outcome.failed(Status.HELD, "the watchdog has tripped. Reset it first");
      }
      case REFUSED -> Outcome.failed(Status.REFUSED);
    };
  }

  /**
   * What keeps the point from being written, if anything. A hold is always confirmed by a read,
   * since it may have ended.
   */
  private @Nullable Outcome holder(Point point, boolean readAll) {
    for (String path : point.heldBy()) {
      Point holder = driver.point(path);
      if (readAll || holds(holder, driver.values.latest(holder).value())) {
        Sample sample = driver.reader.read(holder);
        if (sample.value() == null && !readAll) {
          return Outcome.failed(sample.status());
        }
        if (holds(holder, sample.value())) {
          return Outcome.failed(
              Status.HELD, point + " is held while " + path + " is " + sample.value());
        }
      }
    }
    return null;
  }

  private static boolean holds(Point holder, @Nullable Object value) {
    return value != null && (value.equals(true) || holder.domain().choices().indexOf(value) > 0);
  }

  /**
   * The command stores every output as it is now. That is right only if each is at the value that
   * it should keep.
   */
  private @Nullable Outcome unlessOutputsMatch(Point point, Object value) {
    List<Point> stored =
        driver.profile.blockOf(point).points().stream()
            .filter(other -> other.family().equals(point.family()))
            .toList();
    long start = driver.now();
    for (Point each : stored) {
      Point output = driver.point(each.copies().orElseThrow());
      Sample live = driver.values.since(output, start + 1);
      live = live != null ? live : driver.reader.read(output);
      Object keep = each.equals(point) ? value : driver.values.latest(each).value();
      if (live.value() == null || keep == null) {
        return Outcome.failed(live.isGood() ? Status.REFUSED : live.status());
      }
      if (!each.holdsSame(live.value(), keep, driver)) {
        return Outcome.failed(
            Status.HELD,
            "over this protocol the module can only store its present outputs, and "
                + output
                + " is not "
                + each.domain().show(keep));
      }
    }
    return null;
  }
}
