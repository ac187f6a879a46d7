package io.multidrop.server.history;

import java.util.ArrayList;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.jspecify.annotations.Nullable;

/** The rows that wait for the writer. Adding one never waits for the disk. */
final class Backlog {
  /** A row of the named series; {@code track} is null for an event. */
  record Entry(String name, OpcUaDataType type, Row row, @Nullable Track track) {}

  private final int limit;
  private List<Entry> entries = new ArrayList<>();
  private int writing;

  Backlog(int limit) {
    this.limit = limit;
  }

  /** Adds the entry unless the backlog is full. A gap always fits: it records the loss. */
  synchronized boolean offer(Entry entry) {
    if (size() >= limit && !entry.row().isGap()) {
      return false;
    }
    return entries.add(entry);
  }

  /** Hands all entries to the writer. They count until {@link #written} or {@link #putBack}. */
  synchronized List<Entry> take() {
    List<Entry> taken = entries;
    entries = new ArrayList<>();
    writing = taken.size();
    return taken;
  }

  synchronized void written() {
    writing = 0;
  }

  synchronized void putBack(List<Entry> taken) {
    entries.addAll(0, taken);
    writing = 0;
  }

  synchronized int size() {
    return entries.size() + writing;
  }
}
