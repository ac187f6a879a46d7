package io.multidrop.server.history;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.jspecify.annotations.Nullable;

/**
 * The rows that wait for the writer. Adding one waits neither for the disk nor for another line.
 */
final class Backlog {
  /** A row of the named series; {@code track} is null for an event. */
  record Entry(String name, OpcUaDataType type, Row row, @Nullable Track track) {}

  private final int limit;
  private final Queue<Entry> arriving = new ConcurrentLinkedQueue<>();
  private final AtomicInteger size = new AtomicInteger();

  /** Only the writer touches this. */
  private List<Entry> taken = new ArrayList<>();

  Backlog(int limit) {
    this.limit = limit;
  }

  /** Adds the entry unless the backlog is full. A gap always fits: it records the loss. */
  boolean offer(Entry entry) {
    if (size() >= limit && !entry.row().isGap()) {
      return false;
    }
    size.incrementAndGet();
    return arriving.add(entry);
  }

  /** Hands the writer every entry so far. They come again each time until {@link #written}. */
  List<Entry> take() {
    for (Entry entry = arriving.poll(); entry != null; entry = arriving.poll()) {
      taken.add(entry);
    }
    return taken;
  }

  void written() {
    size.addAndGet(-taken.size());
    taken = new ArrayList<>();
  }

  int size() {
    return size.get();
  }
}
