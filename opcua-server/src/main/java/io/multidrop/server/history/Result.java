package io.multidrop.server.history;

import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.jspecify.annotations.Nullable;

/** A value in an answer: raw, interpolated or calculated. */
record Result(long time, long status, @Nullable Object value) {
  /** The most that one takes up in a response. */
  static final int BYTES = 32;

  /** Work, not size, limits a page of results that each take several seeks. */
  static final int COMPUTED_BYTES = 5 * BYTES;

  // The historian bits of a status (Part 4, 7.38), each with the bit that says they are in use.
  static final long CALCULATED = 0x401;
  static final long INTERPOLATED = 0x402;
  static final long PARTIAL = 0x404;
  static final long MULTIPLE_VALUES = 0x410;

  static Result raw(Trace trace, Row row) {
    return new Result(row.time(), row.status(), Values.typed(trace.type(), row.value()));
  }

  static Result noData(long time) {
    return new Result(time, StatusCodes.Bad_NoData, null);
  }

  static long quality(boolean good) {
    return good ? StatusCode.GOOD.value() : StatusCodes.Uncertain_DataSubNormal;
  }

  /** Adds historian bits, which a Bad result does not carry. */
  Result with(long bits) {
    return Row.isBad(status) ? this : new Result(time, status | bits, value);
  }

  /** This server stamps a value as it comes off the wire, so its two timestamps are one. */
  DataValue toDataValue(TimestampsToReturn timestamps) {
    var stamp = new DateTime(time);
    return new DataValue(
        new Variant(value),
        new StatusCode(status),
        timestamps == TimestampsToReturn.Server ? null : stamp,
        timestamps == TimestampsToReturn.Source ? null : stamp);
  }
}
