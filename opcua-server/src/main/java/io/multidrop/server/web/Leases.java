package io.multidrop.server.web;

import io.multidrop.drivers.module.LineLoad;
import io.multidrop.drivers.module.LiveLine;
import io.multidrop.drivers.module.Watch;
import io.multidrop.server.plant.PlantModule;
import io.multidrop.server.plant.Tag;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The demand of all open pages. A tag is watched once, however many pages show it, and only for as
 * long as one keeps asking: that needs no goodbye from a phone that has left the network.
 */
final class Leases implements AutoCloseable {
  static final Duration LIFE = Duration.ofSeconds(4);
  static final Duration FASTEST = Duration.ofMillis(500);

  /** The most of a line that the pages ask for; past it they read less often. */
  static final double SHARE = 0.25;

  record Wanted(PlantModule module, Tag tag) {}

  private static final class Lease {
    final Wanted wanted;
    long renewed;
    Duration interval = Duration.ZERO;
    @Nullable Watch watch;
    volatile @Nullable Reading reading;

    Lease(Wanted wanted) {
      this.wanted = wanted;
    }

    void watch(Duration every) {
      if (!every.equals(interval)) {
        end();
        interval = every;
        Tag tag = wanted.tag();
        watch = tag.watch(every, sample -> reading = Reading.of(tag, sample));
      }
    }

    void end() {
      if (watch != null) {
        watch.close();
      }
    }
  }

  private final LongSupplier nanos;
  private final Map<String, Lease> leases = new HashMap<>();
  private boolean closed;

  Leases(LongSupplier nanos) {
    this.nanos = nanos;
  }

  /** Keeps these tags watched, and returns by id those that have been read since that began. */
  synchronized Map<String, Reading> renew(List<Wanted> tags) {
    var readings = new HashMap<String, Reading>();
    boolean added = false;
    for (Wanted wanted : tags) {
      String id = wanted.tag().id();
      Lease lease = leases.get(id);
      if (lease == null || !lease.wanted.module().equals(wanted.module())) {
        if (lease != null) {
          lease.end();
        }
        lease = new Lease(wanted);
        leases.put(id, lease);
        added = true;
      }
      lease.renewed = nanos.getAsLong();
      Reading reading = lease.reading;
      if (reading != null) {
        readings.put(id, reading);
      }
    }
    if (added && !closed) {
      plan();
    }
    return readings;
  }

  synchronized void expire() {
    long now = nanos.getAsLong();
    List<Lease> over =
        leases.values().stream().filter(lease -> now - lease.renewed > LIFE.toNanos()).toList();
    for (Lease lease : over) {
      lease.end();
      leases.remove(lease.wanted.tag().id());
    }
    if (!over.isEmpty() && !closed) {
      plan();
    }
  }

  private void plan() {
    leases.values().stream()
        .collect(Collectors.groupingBy(lease -> lease.wanted.module().line()))
        .forEach(
            (line, sharing) -> {
              Duration interval =
                  intervalFor(line, sharing.stream().map(lease -> lease.wanted).toList());
              sharing.forEach(lease -> lease.watch(interval));
            });
  }

  /** In steps of two, so that scrolling seldom changes it. */
  static Duration intervalFor(LiveLine line, List<Wanted> sharing) {
    double share = 0;
    for (List<Tag> ofModule :
        sharing.stream().map(Wanted::tag).collect(Collectors.groupingBy(Tag::module)).values()) {
      share +=
          LineLoad.share(
              line.settings(),
              ofModule.get(0).module().settings(),
              ofModule.stream().collect(Collectors.toMap(Tag::point, tag -> FASTEST)));
    }
    Duration interval = FASTEST;
    for (; share > SHARE; share /= 2) {
      interval = interval.multipliedBy(2);
    }
    return interval;
  }

  @Override
  public synchronized void close() {
    closed = true;
    leases.values().forEach(Lease::end);
    leases.clear();
  }
}
