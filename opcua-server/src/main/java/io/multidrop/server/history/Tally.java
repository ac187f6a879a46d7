package io.multidrop.server.history;

import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** One pass over the stored values of an interval, and the aggregates that follow from it. */
final class Tally {
  private final Trace trace;
  private final Rules rules;
  private final long stamp;
  private final Extreme minimum = new Extreme(-1);
  private final Extreme maximum = new Extreme(1);
  private long total;
  private long good;
  private long bad;
  private double sum;
  private boolean startsInOutage;
  private @Nullable Row first;
  private @Nullable Row last;
  private @Nullable Row firstGood;
  private @Nullable Row lastGood;

  /** Tallies the rows from {@code from} up to {@code to}, for a result at {@code stamp}. */
  Tally(Trace trace, Rules rules, Key from, Key to, long stamp) {
    this.trace = trace;
    this.rules = rules;
    this.stamp = stamp;
    for (Iterator<Row> rows = trace.rows(from, true); rows.hasNext(); ) {
      Row row = rows.next();
      if (row.key().compareTo(to) > 0) {
        break;
      }
      add(row);
    }
    // An outage has one row, at its start, but spoils every interval that it reaches into.
    Row before = trace.first(from, false);
    if (before != null && before.outage() && (first == null || first.time() > from.time())) {
      startsInOutage = true;
      total++;
      bad++;
    }
  }

  private void add(Row row) {
    first = first == null ? row : first;
    last = row;
    total++;
    if (row.good()) {
      firstGood = firstGood == null ? row : firstGood;
      lastGood = row;
      good++;
      sum += row.number();
      minimum.add(row);
      maximum.add(row);
    } else if (rules.isBad(row)) {
      bad++;
    }
  }

  Result average() {
    return good == 0 ? Result.noData(stamp) : byShareOfGood(sum / good);
  }

  Result count() {
    return byShareOfGood((int) Math.min(good, Integer.MAX_VALUE));
  }

  private Result byShareOfGood(Object value) {
    long status = rules.quality(good, bad, total);
    return new Result(stamp, status, Row.isBad(status) ? null : value).with(Result.CALCULATED);
  }

  Result minimum() {
    return minimum.result();
  }

  Result maximum() {
    return maximum.result();
  }

  Result start() {
    return first == null ? Result.noData(stamp) : Result.raw(trace, first);
  }

  Result end() {
    return last == null ? Result.noData(stamp) : Result.raw(trace, last);
  }

  /** An Int64 for whole numbers, because a count can fall. */
  Result delta() {
    if (firstGood == null || lastGood == null) {
      return Result.noData(stamp);
    }
    Object delta = lastGood.number() - firstGood.number();
    if (firstGood.value() instanceof Long from && lastGood.value() instanceof Long to) {
      delta = to - from;
    }
    boolean whole = !startsInOutage && firstGood.equals(first) && lastGood.equals(last);
    return new Result(stamp, Result.quality(whole) | Result.CALCULATED, delta);
  }

  private final class Extreme {
    private final int sign;
    private @Nullable Row best;
    private boolean several;

    Extreme(int sign) {
      this.sign = sign;
    }

    void add(Row row) {
      if (best == null || sign * row.number() > sign * best.number()) {
        best = row;
        several = false;
      } else if (row.number() == best.number()) {
        several = true;
      }
    }

    Result result() {
      if (best == null) {
        return Result.noData(stamp);
      }
      return new Result(stamp, Result.quality(bad == 0), Values.typed(trace.type(), best.value()))
          .with(best.time() == stamp ? 0 : Result.CALCULATED)
          .with(several ? Result.MULTIPLE_VALUES : 0);
    }
  }
}
