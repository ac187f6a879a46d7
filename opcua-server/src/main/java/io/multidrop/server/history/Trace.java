package io.multidrop.server.history;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.TreeMap;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.jspecify.annotations.Nullable;

/** The rows of one series in order of time, from any place and in either direction. */
final class Trace {
  private static final int FIRST_PAGE = 2;
  private static final int LARGEST_PAGE = 128;

  /** The rows in the {@code sample} table that lie beyond a place. */
  interface Pages {
    List<Row> read(Key from, boolean forward, int limit);
  }

  private final OpcUaDataType type;
  private final long alive;
  private final TreeMap<Key, Row> recent = new TreeMap<>();
  private final Pages pages;

  /**
   * Rows move only from {@code recent} to the pages, and {@code recent} was read first. So a row
   * may be met in both, but cannot be missed, and no transaction has to stay open.
   */
  Trace(OpcUaDataType type, long alive, List<Row> recent, Pages pages) {
    this.type = type;
    this.alive = alive;
    this.pages = pages;
    recent.forEach(row -> this.recent.put(row.key(), row));
  }

  OpcUaDataType type() {
    return type;
  }

  /** Until when the last row is known to have held; 0 if the series is not being recorded. */
  long alive() {
    return alive;
  }

  @Nullable Row first(Key from, boolean forward) {
    return nextOf(rows(from, forward));
  }

  /** The rows beyond {@code from}, which is itself left out. */
  Iterator<Row> rows(Key from, boolean forward) {
    return new Merge(from, forward);
  }

  static @Nullable Row nextOf(Iterator<Row> rows) {
    return rows.hasNext() ? rows.next() : null;
  }

  private final class Merge implements Iterator<Row> {
    private final boolean forward;
    private final Iterator<Row> recentRows;
    private Iterator<Row> page = Collections.emptyIterator();
    private int pageSize = FIRST_PAGE;
    private @Nullable Key nextPage;
    private @Nullable Row fromRecent;
    private @Nullable Row fromPage;

    Merge(Key from, boolean forward) {
      this.forward = forward;
      nextPage = from;
      recentRows =
          (forward ? recent : recent.descendingMap()).tailMap(from, false).values().iterator();
      fromRecent = nextOf(recentRows);
    }

    @Override
    public boolean hasNext() {
      if (fromPage == null) {
        if (!page.hasNext() && nextPage != null) {
          List<Row> rows = pages.read(nextPage, forward, pageSize);
          nextPage = rows.size() < pageSize ? null : rows.get(rows.size() - 1).key();
          pageSize = Math.min(LARGEST_PAGE, pageSize * 8);
          page = rows.iterator();
        }
        fromPage = nextOf(page);
      }
      return fromPage != null || fromRecent != null;
    }

    @Override
    public Row next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      int order =
          fromPage == null
              ? 1
              : fromRecent == null
                  ? -1
                  : fromPage.key().compareTo(fromRecent.key()) * (forward ? 1 : -1);
      Row row = order <= 0 ? fromPage : fromRecent;
      if (order <= 0) {
        fromPage = null;
      }
      if (order >= 0) {
        fromRecent = nextOf(recentRows);
      }
      return Objects.requireNonNull(row);
    }
  }
}
