package io.multidrop.drivers.module;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.multidrop.drivers.description.Catalog;
import io.multidrop.drivers.description.Point;
import io.multidrop.drivers.line.LineSettings;
import io.multidrop.drivers.protocol.Protocol;
import io.multidrop.drivers.protocol.Station;
import io.multidrop.simulator.SimulatedModule;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** A running line of simulated modules, stepped by the test on a virtual clock. */
final class Rig {
  /** One module, from both ends of the wire. */
  record Unit(SimulatedModule device, LiveModule module) {
    Point point(String path) {
      return module.point(path);
    }
  }

  final VirtualWire wire;
  final LiveLine line;

  Rig(int baud, Duration timeout) {
    wire = new VirtualWire(baud);
    line = new LiveLine("line", LineSettings.of("virtual", baud).withTimeout(timeout), wire, wire);
  }

  Rig() {
    this(9600, Duration.ofMillis(100));
  }

  static ModuleSettings settings(String model, Protocol protocol, int address) {
    return ModuleSettings.of(
        "m" + address,
        Catalog.builtIn().find(model).orElseThrow(),
        new Station(protocol, address, true));
  }

  SimulatedModule simulate(String model, Station station) {
    return wire.modules.add(
        model,
        io.multidrop.simulator.Protocol.valueOf(station.protocol().name()),
        station.address(),
        station.checksum());
  }

  Unit add(String model, Protocol protocol, int address) {
    return add(settings(model, protocol, address));
  }

  Unit add(ModuleSettings settings) {
    return new Unit(
        simulate(settings.description().model(), settings.station()), line.add(settings));
  }

  void run(Duration time) {
    long end = wire.nanos() + time.toNanos();
    while (wire.nanos() < end) {
      step(end);
    }
  }

  /** Runs until the condition holds, and returns how long that took. */
  Duration runUntil(BooleanSupplier condition) {
    long start = wire.nanos();
    long end = start + Duration.ofMinutes(2).toNanos();
    while (!condition.getAsBoolean()) {
      assertThat(wire.nanos()).as("two minutes pass before the condition holds").isLessThan(end);
      step(Math.min(end, wire.nanos() + 10_000_000));
    }
    return Duration.ofNanos(wire.nanos() - start);
  }

  private void step(long limit) {
    long idle = line.step();
    // Even a step that sends nothing takes some time.
    wire.sleepUntil(wire.nanos() + Math.max(1000, Math.min(idle, limit - wire.nanos())));
  }

  <T> T await(CompletableFuture<T> future) {
    runUntil(future::isDone);
    return future.join();
  }

  Sample read(Unit unit, String path) {
    return await(unit.module().read(List.of(unit.point(path)), Duration.ZERO)).get(0);
  }

  Outcome write(Unit unit, String path, Object value) {
    return await(unit.module().write(unit.point(path), value));
  }

  Outcome call(Unit unit, String path, Object... arguments) {
    return await(
        unit.module()
            .call(unit.module().profile().procedure(path).orElseThrow(), List.of(arguments)));
  }

  List<Sample> watch(Unit unit, String path, Duration interval) {
    var samples = new ArrayList<Sample>();
    unit.module().watch(unit.point(path), interval, samples::add);
    return samples;
  }
}
