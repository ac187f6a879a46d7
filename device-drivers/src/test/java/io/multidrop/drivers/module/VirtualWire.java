package io.multidrop.drivers.module;

import io.multidrop.drivers.line.Line;
import io.multidrop.drivers.line.LineException;
import io.multidrop.drivers.line.Ticker;
import io.multidrop.simulator.Chunk;
import io.multidrop.simulator.SimulatedLine;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.PriorityQueue;

/** A line to simulated modules on a clock that moves only when the driver waits. */
final class VirtualWire implements Line, Ticker {
  final SimulatedLine modules;
  boolean present = true;
  Duration wallClockStep = Duration.ZERO;

  private final PriorityQueue<Arrival> arriving =
      new PriorityQueue<>(
          Comparator.comparingLong(Arrival::time).thenComparingLong(Arrival::order));
  private long now = 1_000_000_000;
  private long order;
  private boolean open;

  private record Arrival(long time, long order, byte value) {}

  VirtualWire(int baud) {
    modules = new SimulatedLine(baud, 10, this::nanos);
  }

  @Override
  public long nanos() {
    return now;
  }

  @Override
  public Instant now() {
    return Instant.parse("2026-01-01T00:00:00Z").plusNanos(now).plus(wallClockStep);
  }

  @Override
  public void sleepUntil(long nanos) {
    now = Math.max(now, nanos);
  }

  @Override
  public void open() throws LineException {
    open = true;
    requirePresent();
    arriving.removeIf(arrival -> arrival.time() <= now);
  }

  @Override
  public void write(byte[] bytes) throws LineException {
    requirePresent();
    for (Chunk chunk : modules.receive(bytes, now)) {
      for (byte value : chunk.bytes()) {
        arriving.add(new Arrival(chunk.time(), order++, value));
      }
    }
  }

  @Override
  public int read(byte[] into, int offset, long nanos) throws LineException {
    requirePresent();
    long deadline = now + Math.max(0, nanos);
    sleepUntil(arriving.isEmpty() ? deadline : Math.min(deadline, arriving.peek().time()));
    int count = 0;
    while (offset + count < into.length && !arriving.isEmpty() && arriving.peek().time() <= now) {
      into[offset + count++] = arriving.remove().value();
    }
    return count;
  }

  private void requirePresent() throws LineException {
    open &= present;
    if (!open) {
      throw new LineException("the port is gone");
    }
  }

  @Override
  public void close() {
    open = false;
  }
}
