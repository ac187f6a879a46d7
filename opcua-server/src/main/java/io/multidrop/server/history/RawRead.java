package io.multidrop.server.history;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.jspecify.annotations.Nullable;

/**
 * Reads stored values, with bounds as in Part 11, 4.6.
 *
 * @param place the last row sent, or the start of the range
 * @param lastTime the time of the last result sent; null before the first
 */
record RawRead(Range range, boolean bounds, Key place, @Nullable Long lastTime)
    implements Read<Result> {

  RawRead(Range range, boolean bounds) {
    this(range, bounds, range.start(), null);
  }

  @Override
  public Page<Result> next(Trace trace, int bytes) {
    long limit = Math.min(range.count(), Math.max(1, bytes / Result.BYTES));
    var results = new ArrayList<Result>();
    Iterator<Row> rows = trace.rows(place, range.forward());
    Row row = Trace.nextOf(rows);
    if (bounds && lastTime == null && (row == null || row.time() != range.from())) {
      Row outside = trace.first(place, !range.forward());
      results.add(outside == null ? notFound(range.from()) : Result.raw(trace, outside));
    }
    Key reached = place;
    for (; row != null && range.includes(row.time()); row = Trace.nextOf(rows)) {
      if (results.size() == limit) {
        return unfinished(results, reached);
      }
      results.add(Result.raw(trace, row));
      reached = row.key();
    }
    if (bounds) {
      if (results.size() == limit) {
        return unfinished(results, reached);
      }
      results.add(row == null ? notFound(endTime(results)) : Result.raw(trace, row));
    }
    return new Page<>(results, null);
  }

  private Page<Result> unfinished(List<Result> results, Key reached) {
    Range rest = range.after(results.size());
    return new Page<>(
        results, rest == null ? null : new RawRead(rest, bounds, reached, timeOfLast(results)));
  }

  private long endTime(List<Result> results) {
    if (!range.openEnded()) {
      return range.to();
    }
    long last = Math.min(timeOfLast(results), Long.MAX_VALUE - Ticks.SECOND);
    return Math.max(0, last + (range.forward() ? Ticks.SECOND : -Ticks.SECOND));
  }

  private long timeOfLast(List<Result> results) {
    if (!results.isEmpty()) {
      return results.get(results.size() - 1).time();
    }
    return lastTime == null ? range.from() : lastTime;
  }

  private static Result notFound(long time) {
    return new Result(time, StatusCodes.Bad_BoundNotFound, null);
  }
}
