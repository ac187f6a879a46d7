package io.multidrop.server.history;

import java.util.List;

/** Reads the values at given times, in the order given (Part 11, 6.5.5). */
record AtTimeRead(List<Long> times, Rules rules, boolean stepped, boolean simpleBounds)
    implements Read<Result> {
  @Override
  public Page<Result> next(Trace trace, int bytes) {
    int count = Math.min(times.size(), Math.max(1, bytes / Result.COMPUTED_BYTES));
    var curve = new Curve(trace, rules, stepped, simpleBounds);
    List<Long> rest = times.subList(count, times.size());
    return new Page<>(
        times.subList(0, count).stream().map(curve::at).toList(),
        rest.isEmpty() ? null : new AtTimeRead(rest, rules, stepped, simpleBounds));
  }
}
