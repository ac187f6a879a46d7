package io.multidrop.server.history;

import java.util.Iterator;
import java.util.function.Predicate;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.jspecify.annotations.Nullable;

/**
 * A series as a function of time, by the interpolation of Part 13, 3.1.8 and 3.1.9.
 *
 * <p>That draws an Uncertain line past a Bad reading, and so does this. But no line is drawn across
 * an outage: it stays a Bad gap.
 *
 * @param simpleBounds whether a Bad reading is a gap too
 */
record Curve(Trace trace, Rules rules, boolean stepped, boolean simpleBounds) {
  private static final long FOREVER = Long.MAX_VALUE;

  /** A straight piece that starts with {@code row}'s value; a gap if {@code status} is Bad. */
  private record Piece(long from, long to, Row row, double slope, long status) {
    double valueAt(double sinceStart) {
      return row.number() + slope * sinceStart;
    }
  }

  Result at(long time) {
    Row exact = trace.first(Key.after(time), false);
    if (exact != null && exact.time() == time && isCorner(exact)) {
      return Result.raw(trace, exact);
    }
    Piece[] found = {null};
    walk(
        time,
        piece -> {
          if (piece.from() <= time && (time < piece.to() || piece.to() == FOREVER)) {
            found[0] = piece;
          }
          return piece.to() <= time;
        });
    Piece piece = found[0];
    if (piece == null) {
      return Result.noData(time);
    }
    if (Row.isBad(piece.status())) {
      return new Result(time, piece.status(), null);
    }
    Object value =
        piece.slope() == 0
            ? piece.row().value()
            : (Object) piece.valueAt((double) (time - piece.from()));
    return new Result(
        time, piece.status() | Result.INTERPOLATED, Values.typed(trace.type(), value));
  }

  /** The mean over the part of the time that has values, which is Good only if all of it is. */
  Result mean(long from, long to, long stamp) {
    var sum =
        new Predicate<Piece>() {
          double area;
          long covered;
          long good;

          @Override
          public boolean test(Piece piece) {
            long start = Math.max(from, piece.from());
            long length = Math.min(to, piece.to()) - start;
            if (length > 0 && !Row.isBad(piece.status())) {
              area += length * piece.valueAt(start - piece.from() + length / 2.0);
              covered += length;
              good += piece.status() == Result.quality(true) ? length : 0;
            }
            return piece.to() < to;
          }
        };
    walk(from, sum);
    return sum.covered == 0
        ? Result.noData(stamp)
        : new Result(stamp, Result.quality(sum.good == to - from), sum.area / sum.covered);
  }

  /** Whether a piece starts at the row. Other rows are Bad readings, which a line passes by. */
  private boolean isCorner(Row row) {
    return simpleBounds || row.outage() || !rules.isBad(row);
  }

  private @Nullable Row corner(Key from, boolean forward) {
    for (Iterator<Row> rows = trace.rows(from, forward); rows.hasNext(); ) {
      Row row = rows.next();
      if (isCorner(row)) {
        return row;
      }
    }
    return null;
  }

  /** Gives the pieces in order, from one at or before {@code time}, while {@code more} holds. */
  private void walk(long time, Predicate<Piece> more) {
    Row corner = corner(Key.after(time), false);
    if (corner == null) {
      corner = corner(Key.after(time), true);
    }
    if (corner == null) {
      return;
    }
    long at = corner.time();
    boolean passedBad = false;
    for (Iterator<Row> rows = trace.rows(corner.key(), true); rows.hasNext(); ) {
      Row row = rows.next();
      long held = stepped ? row.time() : row.held();
      if (!passedBad && held > at) {
        if (!more.test(flat(at, held, corner, true))) {
          return;
        }
        at = held;
      }
      if (!isCorner(row)) {
        passedBad = true;
        continue;
      }
      if (row.time() > at && !more.test(between(at, corner, row, passedBad))) {
        return;
      }
      corner = row;
      at = row.time();
      passedBad = false;
    }
    if (!passedBad && trace.alive() > at) {
      if (!more.test(flat(at, trace.alive(), corner, true))) {
        return;
      }
      at = trace.alive();
    }
    var unused = more.test(beyond(at, corner));
  }

  private Piece flat(long from, long to, Row row, boolean known) {
    if (rules.isBad(row)) {
      return new Piece(from, to, row, 0, row.outage() ? row.status() : StatusCodes.Bad_NoData);
    }
    return new Piece(from, to, row, 0, Result.quality(known && row.good()));
  }

  private Piece between(long from, Row row, Row next, boolean passedBad) {
    if (stepped || rules.isBad(row) || rules.isBad(next)) {
      return flat(from, next.time(), row, false);
    }
    double slope = (next.number() - row.number()) / (next.time() - from);
    boolean good = !passedBad && row.good() && next.good();
    return new Piece(from, next.time(), row, slope, Result.quality(good));
  }

  /** The extrapolation past the end of the data. */
  private Piece beyond(long from, Row last) {
    if (simpleBounds && !last.outage()) {
      return new Piece(from, FOREVER, last, 0, StatusCodes.Bad_NoData);
    }
    if (rules.slopedExtrapolation() && !stepped && !last.bad()) {
      Row before = corner(Key.before(last.time()), false);
      if (before != null && !before.bad()) {
        double slope = (last.number() - before.number()) / (last.time() - before.time());
        return new Piece(from, FOREVER, last, slope, Result.quality(false));
      }
    }
    return flat(from, FOREVER, last, false);
  }
}
