package io.multidrop.server.history;

import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.structured.AggregateConfiguration;
import org.jspecify.annotations.Nullable;

/** How aggregates treat values that are not Good: Part 13's AggregateConfiguration. */
record Rules(boolean uncertainIsBad, int percentBad, int percentGood, boolean slopedExtrapolation) {
  static final Rules DEFAULT = new Rules(true, 100, 100, false);

  static Rules of(@Nullable AggregateConfiguration asked) throws UaException {
    if (asked == null || asked.getUseServerCapabilitiesDefaults()) {
      return DEFAULT;
    }
    int bad = asked.getPercentDataBad().intValue();
    int good = asked.getPercentDataGood().intValue();
    if (bad > 100 || good > 100 || bad + good < 100) {
      throw new UaException(StatusCodes.Bad_AggregateInvalidInputs);
    }
    return new Rules(asked.getTreatUncertainAsBad(), bad, good, asked.getUseSlopedExtrapolation());
  }

  boolean isBad(Row row) {
    return uncertainIsBad ? !row.good() : row.bad();
  }

  /** The status of a result from {@code total} values. */
  long quality(long good, long bad, long total) {
    if (good * 100 >= percentGood * total) {
      return Result.quality(true);
    }
    return bad * 100 >= percentBad * total ? StatusCode.BAD.value() : Result.quality(false);
  }
}
