package io.multidrop.server.history;

import java.util.Arrays;
import java.util.Optional;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;

/** The aggregates of Part 13 that the server computes. */
enum Aggregate {
  INTERPOLATIVE(NodeIds.AggregateFunction_Interpolative),
  AVERAGE(NodeIds.AggregateFunction_Average),
  TIME_AVERAGE(NodeIds.AggregateFunction_TimeAverage),
  MINIMUM(NodeIds.AggregateFunction_Minimum),
  MAXIMUM(NodeIds.AggregateFunction_Maximum),
  COUNT(NodeIds.AggregateFunction_Count),
  START(NodeIds.AggregateFunction_Start),
  END(NodeIds.AggregateFunction_End),
  DELTA(NodeIds.AggregateFunction_Delta);

  @SuppressWarnings("ImmutableEnumChecker") // A NodeId is immutable, though not marked so.
  private final NodeId id;

  Aggregate(NodeId id) {
    this.id = id;
  }

  static Optional<Aggregate> of(NodeId id) {
    return Arrays.stream(values()).filter(aggregate -> aggregate.id.equals(id)).findFirst();
  }

  NodeId id() {
    return id;
  }

  boolean appliesToBooleans() {
    return this == INTERPOLATIVE || this == COUNT || this == START || this == END;
  }
}
