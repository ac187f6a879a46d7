package io.multidrop.server.history;

import java.util.ArrayList;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;

/** Reads an aggregate for each interval from one time to another, which may be earlier. */
record ProcessedRead(
    Aggregate aggregate, long from, long to, long interval, Rules rules, boolean stepped)
    implements Read<Result> {

  static ProcessedRead of(
      Aggregate aggregate, long from, long to, double intervalMillis, Rules rules, boolean stepped)
      throws UaException {
    if (from == 0 || to == 0 || from == to || Double.isNaN(intervalMillis) || intervalMillis < 0) {
      throw new UaException(StatusCodes.Bad_InvalidArgument);
    }
    long whole = Math.abs(to - from);
    long interval = Math.max(1, Math.round(intervalMillis * Ticks.MILLISECOND));
    return new ProcessedRead(
        aggregate,
        from,
        to,
        intervalMillis == 0 ? whole : Math.min(interval, whole),
        rules,
        stepped);
  }

  @Override
  public Page<Result> next(Trace trace, int bytes) {
    int limit = Math.max(1, bytes / Result.COMPUTED_BYTES);
    Row oldest = trace.first(Key.before(0), true);
    Row newest = trace.first(Key.after(Long.MAX_VALUE), false);
    long dataFrom = oldest == null ? Long.MAX_VALUE : oldest.time();
    long dataTo = newest == null ? -1 : Math.max(newest.time(), trace.alive());

    var results = new ArrayList<Result>();
    long start = from;
    while (start != to && results.size() < limit) {
      long end = start + Long.signum(to - start) * Math.min(interval, Math.abs(to - start));
      results.add(compute(trace, start, end, dataFrom, dataTo));
      start = end;
    }
    return new Page<>(
        results,
        start == to ? null : new ProcessedRead(aggregate, start, to, interval, rules, stepped));
  }

  /** An interval includes its start and not its end, in whichever direction time runs. */
  private Result compute(Trace trace, long start, long end, long dataFrom, long dataTo) {
    long early = Math.min(start, end);
    long late = Math.max(start, end);
    boolean outside = early > dataTo || late < dataFrom || (start < end && late == dataFrom);
    if (outside && aggregate != Aggregate.INTERPOLATIVE) {
      return Result.noData(start);
    }
    long partial =
        early < dataFrom || late > dataTo || late - early < interval ? Result.PARTIAL : 0;
    Supplier<Tally> tally =
        () ->
            start < end
                ? new Tally(trace, rules, Key.before(early), Key.before(late), start)
                : new Tally(trace, rules, Key.after(early), Key.after(late), start);
    return switch (aggregate) {
      case INTERPOLATIVE -> new Curve(trace, rules, stepped, false).at(start);
      // Part 13 has it slope even where the variable is stepped.
      case TIME_AVERAGE ->
          new Curve(trace, rules, false, false)
              .mean(early, late, start)
              .with(Result.CALCULATED | partial);
      case AVERAGE -> tally.get().average();
      case MINIMUM -> tally.get().minimum().with(partial);
      case MAXIMUM -> tally.get().maximum().with(partial);
      case COUNT -> tally.get().count().with(partial);
      case START -> tally.get().start().with(partial);
      case END -> tally.get().end().with(partial);
      case DELTA -> tally.get().delta().with(partial);
    };
  }
}
